// SPDX-License-Identifier: GPL-2.0-only
/* The worker: when a display is updated. Writers, the timer and retries queue it. */

#include <linux/delay.h>
#include <linux/jiffies.h>
#include <linux/kernel.h>

#include "display.h"
#include "wire/allowance.h"

/* A writer that has been quiet for this long has finished. */
#define NHD_QUIET_US		200
/* No change waits longer than this for the writer to finish. */
#define NHD_SETTLE_MAX_MS	10

/* Bus errors are frequent when more than ten come in an hour. */
#define NHD_ERROR_EVERY_MS	(6 * NHD_MINUTE_MS)
#define NHD_ERRORS_SAVED	10

#define NHD_RETRY_MIN_MS	25U
#define NHD_RETRY_MAX_MS	1600U
/* The retries at probe are spread over one more power-up time, in case the power came late. */
#define NHD_PROBE_RETRIES	4

/* When stopping, begin no more attempts on a failing display after this long. */
#define NHD_STOP_RETRIES_MS	2000

static struct workqueue_struct *nhd_wq;

void nhd_lcd_changed(struct nhd_lcd *lcd)
{
	lockdep_assert_held(&lcd->lock);

	lcd->edits++;
	if (lcd->dirty)
		return;

	lcd->dirty = true;
	lcd->dirty_since = ktime_get();
	if (!lcd->stopped)
		mod_delayed_work(nhd_wq, &lcd->update, 0);
}

/* A writer calls this after its changes to the screen, before it drops the lock. */
void nhd_lcd_written(struct nhd_lcd *lcd)
{
	lcd->frozen = false;
	lcd->written = true;
	nhd_lcd_changed(lcd);
}

/* Make the worker act on the deadlines and set the timer again. */
void nhd_lcd_wake_worker(struct nhd_lcd *lcd)
{
	unsigned long flags;

	spin_lock_irqsave(&lcd->lock, flags);
	nhd_lcd_changed(lcd);
	spin_unlock_irqrestore(&lcd->lock, flags);
}

static enum hrtimer_restart nhd_timer_fire(struct hrtimer *timer)
{
	nhd_lcd_wake_worker(container_of(timer, struct nhd_lcd, timer));
	return HRTIMER_NORESTART;
}

/* Set the timer for the nearest deadline. If there is no deadline, stop the timer. */
static void nhd_timer_arm(struct nhd_lcd *lcd)
{
	ktime_t next = nhd_deadlines_next(&lcd->times, &lcd->screen);

	lockdep_assert_held(&lcd->lock);

	if (!lcd->frozen)
		next = min(next, nhd_heal_next(&lcd->heal));

	/* After an error, the retries wake the worker. */
	if (next == KTIME_MAX || lcd->out_of_step)
		hrtimer_try_to_cancel(&lcd->timer);
	else
		hrtimer_start(&lcd->timer, next, HRTIMER_MODE_ABS);
}

/* Count a recovery. Warn once if errors are frequent, which points to bad wiring. */
static void nhd_lcd_count_recovery(struct nhd_lcd *lcd)
{
	lcd->recoveries++;
	if (lcd->wiring_blamed || nhd_allowance_take(&lcd->errors_full_at, NHD_ERROR_EVERY_MS,
						     NHD_ERRORS_SAVED, ktime_get()))
		return;

	lcd->wiring_blamed = true;
	dev_warn(lcd->dev, "bus errors are frequent: check the wiring, the pull-ups and the power\n");
}

/*
 * Record the result @err of using the bus, and return it. After an error, the worker
 * retries. The display counts as lost when a retry gets no byte through (@silent), or
 * when the wait between retries has reached its maximum.
 */
static int nhd_lcd_outcome(struct nhd_lcd *lcd, int err, bool silent)
{
	bool lost = err && lcd->retry_ms &&
		    (silent || lcd->lost || lcd->retry_ms == NHD_RETRY_MAX_MS);

	lockdep_assert_held(&lcd->io_lock);

	/* If the bus itself has gone, the bus module logs that. */
	if (lost && !lcd->lost && err != -ESHUTDOWN)
		dev_warn(lcd->dev, "the display does not answer (%pe); retrying until it does: %s\n",
			 ERR_PTR(err), lcd->sender.bus->advice);
	else if (!lost && lcd->lost)
		dev_info(lcd->dev, "the display is back\n");

	if (err) {
		lcd->out_of_step = true;
		lcd->retry_ms = clamp(2 * lcd->retry_ms, NHD_RETRY_MIN_MS, NHD_RETRY_MAX_MS);
	} else if (lcd->retry_ms) {
		lcd->retry_ms = 0;
		nhd_lcd_count_recovery(lcd);
	}

	spin_lock_irq(&lcd->lock);
	WRITE_ONCE(lcd->lost, lost);
	if (err) {
		/* Writers queue no update while dirty is set, so they cannot hurry the retry. */
		lcd->dirty = true;
		mod_delayed_work(nhd_wq, &lcd->update, msecs_to_jiffies(lcd->retry_ms));
	} else if (lcd->heal.pieces_left) {
		queue_delayed_work(nhd_wq, &lcd->update, 0);
	}
	nhd_timer_arm(lcd);
	spin_unlock_irq(&lcd->lock);

	wake_up_all(&lcd->progress);
	return err;
}

/* Start the retries after an error @err that happened outside an update. Return @err. */
int nhd_lcd_failed(struct nhd_lcd *lcd, int err)
{
	return nhd_lcd_outcome(lcd, err, false);
}

/* Send the changes, and after an error have the worker try again later. */
static int nhd_lcd_send_or_retry(struct nhd_lcd *lcd, enum nhd_sequel sequel)
{
	unsigned long bytes = lcd->sender.bytes;
	int ret;

	lockdep_assert_held(&lcd->io_lock);

	if (lcd->stopped)
		return -ESHUTDOWN;

	ret = nhd_lcd_send_changes(lcd, sequel);
	return nhd_lcd_outcome(lcd, ret, lcd->sender.bytes == bytes);
}

/* Bring the glass up to date now. If that fails, the worker goes on trying. */
int nhd_lcd_update_now(struct nhd_lcd *lcd)
{
	return nhd_lcd_send_or_retry(lcd, NHD_RUN);
}

/*
 * charlcd does not say where a write ends, and a script needs several writes for one
 * frame. So wait until the writer pauses. Keep waiting while a row has lost its text,
 * because after a clear the new text usually follows soon.
 */
static void nhd_lcd_settle(struct nhd_lcd *lcd)
{
	ktime_t began = ktime_get();
	bool quiet = false;

	spin_lock_irq(&lcd->lock);
	while (lcd->dirty) {
		bool emptied = lcd->rows_in_use & ~nhd_screen_rows_in_use(&lcd->screen);
		unsigned long seen = lcd->edits;

		/*
		 * The wait for an emptied row counts from now, since the row may have
		 * been cleared long after the first change.
		 */
		if ((quiet && !emptied) ||
		    ktime_ms_delta(ktime_get(), emptied ? began : lcd->dirty_since) >=
		    NHD_SETTLE_MAX_MS)
			break;

		spin_unlock_irq(&lcd->lock);
		usleep_range_state(NHD_QUIET_US, NHD_QUIET_US + 10, TASK_IDLE);
		spin_lock_irq(&lcd->lock);
		quiet = seen == lcd->edits;
	}
	spin_unlock_irq(&lcd->lock);
}

static void nhd_lcd_update_work(struct work_struct *work)
{
	struct nhd_lcd *lcd = container_of(work, struct nhd_lcd, update.work);

	/* Take the lock before settling: another write may begin during the wait for the lock. */
	mutex_lock(&lcd->io_lock);
	nhd_lcd_settle(lcd);
	nhd_lcd_update_now(lcd);
	mutex_unlock(&lcd->io_lock);
}

/* 0 if the glass shows the first @edits changes, -EAGAIN if it will, or why it cannot */
static int nhd_lcd_shows(struct nhd_lcd *lcd, unsigned long edits)
{
	if (READ_ONCE(lcd->gone))
		return -ENODEV;
	if ((long)(READ_ONCE(lcd->edits_shown) - edits) >= 0)
		return 0;
	return READ_ONCE(lcd->lost) ? -EIO : -EAGAIN;
}

/* Wait until the glass shows what has been written so far. A suspend only delays that. */
int nhd_lcd_drain(struct nhd_lcd *lcd, long timeout)
{
	unsigned long edits = READ_ONCE(lcd->edits);
	int ret;

	timeout = wait_event_interruptible_timeout(lcd->progress,
						   (ret = nhd_lcd_shows(lcd, edits)) != -EAGAIN,
						   timeout);
	return timeout < 0 ? -ERESTARTSYS : ret;
}

/* Set the display up from any state. On failure, nothing is left running. */
int nhd_lcd_start(struct nhd_lcd *lcd)
{
	int retries = NHD_PROBE_RETRIES, ret;

	INIT_DELAYED_WORK(&lcd->update, nhd_lcd_update_work);
	nhd_hrtimer_setup(&lcd->timer, nhd_timer_fire, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);

	mutex_lock(&lcd->io_lock);
	lcd->stopped = false;
	lcd->screen.light.touched = true;
	nhd_lcd_forget(lcd);
	while ((ret = nhd_lcd_send_changes(lcd, NHD_RUN)) && retries--)
		msleep(NHD_POWER_UP_MS / NHD_PROBE_RETRIES);
	if (!ret)
		nhd_lcd_outcome(lcd, 0, false);
	mutex_unlock(&lcd->io_lock);
	return ret;
}

/* Send what has been written so far, then stop using the bus. Writers may go on writing. */
void nhd_lcd_stop(struct nhd_lcd *lcd, enum nhd_sequel sequel)
{
	ktime_t give_up = ktime_add_ms(ktime_get(), NHD_STOP_RETRIES_MS);
	bool more = sequel != NHD_PAUSE;

	/* A worker that queues itself again could take the lock a second time first. */
	cancel_delayed_work_sync(&lcd->update);

	/* After an error, try again until the display counts as lost. */
	mutex_lock(&lcd->io_lock);
	while (more && !lcd->stopped && (!lcd->retry_ms || ktime_before(ktime_get(), give_up)))
		more = nhd_lcd_send_or_retry(lcd, sequel) && !lcd->lost;

	spin_lock_irq(&lcd->lock);
	lcd->stopped = true;
	spin_unlock_irq(&lcd->lock);
	mutex_unlock(&lcd->io_lock);

	wake_up_all(&lcd->progress);
	hrtimer_cancel(&lcd->timer);
	cancel_delayed_work_sync(&lcd->update);
}

/* Undo nhd_lcd_stop(), for a display that may have been without power since. */
void nhd_lcd_restart(struct nhd_lcd *lcd)
{
	mutex_lock(&lcd->io_lock);
	nhd_lcd_forget(lcd);
	nhd_sender_power_up(&lcd->sender, ktime_get());

	spin_lock_irq(&lcd->lock);
	lcd->stopped = false;
	lcd->dirty = false;
	nhd_lcd_changed(lcd);
	spin_unlock_irq(&lcd->lock);
	mutex_unlock(&lcd->io_lock);
}

int __init nhd_worker_init(void)
{
	/* Freezable: after a resume, the port's runtime PM works only once tasks are thawed. */
	nhd_wq = alloc_workqueue("nhd-lcd", WQ_UNBOUND | WQ_FREEZABLE, 0);
	return nhd_wq ? 0 : -ENOMEM;
}

void nhd_worker_exit(void)
{
	destroy_workqueue(nhd_wq);
}
