// SPDX-License-Identifier: GPL-2.0-only
/*
 * One update, which sends the difference between the wanted state and what is shown.
 *
 * A bus error, a resume and a redraw are all handled in the same way: the update
 * forgets what the display shows, and so sends everything.
 */

#include <linux/bitmap.h>
#include <linux/kernel.h>

#include "display.h"
#include "text/message.h"

static int nhd_lcd_send(struct nhd_lcd *lcd)
{
	return nhd_sender_send(&lcd->sender, &lcd->plan.stream);
}

static int nhd_lcd_send_setting(struct nhd_lcd *lcd, enum nhd_command command, u8 *shown, u8 wanted)
{
	int ret;

	if (*shown == wanted)
		return 0;

	nhd_stream_command(&lcd->plan.stream, command, wanted);
	ret = nhd_lcd_send(lcd);
	if (ret && *shown == NHD_UNKNOWN)
		nhd_heal_resend_failed(&lcd->heal, ktime_get());

	/* If the bytes were cut short, the setting may now have any value. */
	*shown = ret ? NHD_UNKNOWN : wanted;
	return ret;
}

/* Send each setting that differs. They go separately, so that an error repeats only one. */
int nhd_lcd_send_settings(struct nhd_lcd *lcd, u8 contrast, u8 brightness)
{
	struct nhd_heal *heal = &lcd->heal;
	int ret;

	lockdep_assert_held(&lcd->io_lock);

	ret = nhd_lcd_send_setting(lcd, NHD_SET_CONTRAST, &heal->contrast, contrast) ?:
	      nhd_lcd_send_setting(lcd, NHD_SET_BRIGHTNESS, &heal->brightness, brightness);
	if (!ret)
		WRITE_ONCE(lcd->lit, brightness != NHD_BRIGHTNESS_OFF);
	return ret;
}

static int nhd_lcd_resync(struct nhd_lcd *lcd)
{
	struct nhd_bus *bus = lcd->sender.bus;
	int ret;

	ret = bus->ops->recover ? bus->ops->recover(bus) : 0;
	if (ret) {
		lcd->sender.errors++;
		return ret;
	}

	nhd_stream_knock(&lcd->plan.stream, bus->address);
	ret = nhd_lcd_send(lcd);
	if (ret)
		return ret;

	/* A display that was just plugged in may acknowledge before it is ready for commands. */
	if (lcd->lost)
		nhd_sender_power_up(&lcd->sender, ktime_get());

	nhd_stream_resync(&lcd->plan.stream);
	nhd_plan_forget_picture(&lcd->plan);
	if (lcd->retry_ms)
		nhd_heal_after_error(&lcd->heal, lcd->lost, ktime_get());
	nhd_heal_end(&lcd->heal, ktime_get());
	return 0;
}

/* Make the next update send everything. Contrast and brightness need no allowance. */
void nhd_lcd_forget(struct nhd_lcd *lcd)
{
	lockdep_assert_held(&lcd->io_lock);

	lcd->out_of_step = true;
	nhd_heal_resend(&lcd->heal, ktime_get());
}

/* Send the next piece of the repaint in progress. With @all, send all the remaining pieces. */
static int nhd_lcd_repaint(struct nhd_lcd *lcd, const struct nhd_frame *wanted, bool all)
{
	struct nhd_heal *heal = &lcd->heal;
	int ret;

	while (heal->pieces_left) {
		nhd_plan_repaint(&lcd->plan, wanted, NHD_PIECES - heal->pieces_left, all);
		ret = nhd_lcd_send(lcd);
		if (ret)
			return ret;

		if (!--heal->pieces_left)
			nhd_heal_end(heal, ktime_get());
		if (!all)
			break;
	}
	return 0;
}

/* Copy the wanted state, and say what writers have done since the last time. */
static enum nhd_occasion nhd_lcd_take_screen(struct nhd_lcd *lcd, struct nhd_screen *screen,
					     enum nhd_sequel sequel)
{
	bool written;

	lockdep_assert_held(&lcd->lock);

	lcd->frozen &= !lcd->out_of_step;
	/* A step of scrolling counts as a write, so that a display that only scrolls is healed. */
	written = nhd_deadlines_run(&lcd->times, &lcd->screen, lcd->frozen || sequel != NHD_RUN,
				    ktime_get());
	lcd->scrolling |= written;
	if (sequel != NHD_RUN)
		nhd_deadlines_expire(&lcd->times, &lcd->screen);

	*screen = lcd->screen;
	written |= lcd->written;
	lcd->dirty = false;
	lcd->written = false;
	lcd->screen.restart = false;
	bitmap_zero(lcd->screen.scrolled, NHD_CELLS);
	lcd->rows_in_use = nhd_screen_rows_in_use(screen);

	if (screen->restart)
		return NHD_RESTART;
	return written ? NHD_WRITE : NHD_NO_WRITE;
}

/* Say once what to do about written bytes that are not UTF-8. */
static void nhd_lcd_advise(struct nhd_lcd *lcd, u8 not_utf8)
{
	if (not_utf8 & ~lcd->advised & NHD_BAD_PREFIX)
		dev_info(lcd->dev, "commands that start with 0xFE are not passed on: the manual's porting.rst has their equivalents\n");
	else if (not_utf8 && !lcd->advised)
		dev_info(lcd->dev, "text that is not UTF-8 shows as ROM codes: if it is Latin-1, set charset to latin1\n");
	lcd->advised |= not_utf8;
}

/* Make one update. The caller holds io_lock, and handles the retries and the timer. */
int nhd_lcd_send_changes(struct nhd_lcd *lcd, enum nhd_sequel sequel)
{
	u64 bus_ns = lcd->sender.bus_ns;
	ktime_t start = ktime_get();
	enum nhd_occasion occasion;
	struct nhd_screen screen;
	struct nhd_frame wanted;
	unsigned long edits;
	u8 brightness;
	bool frozen;
	int ret;

	if (lcd->out_of_step) {
		ret = nhd_lcd_resync(lcd);
		if (ret)
			return ret;
	}

	spin_lock_irq(&lcd->lock);
	occasion = nhd_lcd_take_screen(lcd, &screen, sequel);
	edits = lcd->edits;
	frozen = lcd->frozen;
	spin_unlock_irq(&lcd->lock);

	/* The message goes on the copy, which no writer can change any more. */
	if (sequel == NHD_HALT && lcd->shutdown_message) {
		nhd_message_last(&screen, lcd->shutdown_message);
		frozen = false;
	}

	nhd_lcd_advise(lcd, screen.not_utf8);

	brightness = nhd_screen_brightness(&screen);
	nhd_frame_render(&wanted, &screen, &lcd->slots);
	lcd->plan.byte_ns = nhd_sender_byte_ns(&lcd->sender);
	if (!frozen)
		nhd_plan_picture(&lcd->plan, &wanted);

	ret = nhd_lcd_send(lcd) ?: nhd_lcd_send_settings(lcd, screen.contrast, brightness);
	if (ret)
		return ret;

	/* Stopping may have waited for a step of scrolling, and must not wait for a repaint too. */
	if (lcd->out_of_step || frozen || (lcd->scrolling && sequel != NHD_RUN))
		nhd_heal_end(&lcd->heal, ktime_get());
	else
		nhd_heal_consider(&lcd->heal, occasion, ktime_get());

	/*
	 * If no writer asked for the repaint, send only one piece in each update, so that
	 * new writes do not have to wait for the whole repaint. Its end can make the settings due.
	 */
	ret = nhd_lcd_repaint(lcd, &wanted, occasion == NHD_RESTART || sequel != NHD_RUN) ?:
	      nhd_lcd_send_settings(lcd, screen.contrast, brightness);
	if (ret)
		return ret;

	lcd->out_of_step = false;
	spin_lock_irq(&lcd->lock);
	WRITE_ONCE(lcd->edits_shown, edits);
	if (lcd->scrolling)
		nhd_deadlines_rest(&lcd->times, start, lcd->sender.bus_ns - bus_ns);
	spin_unlock_irq(&lcd->lock);
	lcd->scrolling &= lcd->heal.pieces_left > 0;
	return 0;
}
