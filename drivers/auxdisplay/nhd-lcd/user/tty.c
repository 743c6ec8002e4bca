// SPDX-License-Identifier: GPL-2.0-only
/* /dev/ttyLCDn: a terminal for each display. */

#include <linux/jiffies.h>
#include <linux/kernel.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/rwsem.h>
#include <linux/serial.h>
#include <linux/slab.h>
#include <linux/tty.h>
#include <linux/tty_driver.h>

#include "../compat.h"
#include "../text/vt.h"
#include "user.h"

/* The most bytes that are interpreted at a time, because interrupts are off meanwhile */
#define NHD_TTY_CHUNK		64
/* Drop an unfinished escape sequence after this much silence: its writer may have died. */
#define NHD_TTY_PATIENCE_MS	1000

/**
 * struct nhd_tty - a tty number, which outlives its display
 * @port: the port. While a hung-up tty is still open, the tty core gives that
 *	tty to new openers too, so the number's next display needs the same port.
 * @taken: a display has the number; under nhd_ttys_lock
 * @draining: held for reading while waiting on @lcd, and for writing to change @lcd
 * @lock: protects the members below; taken before the display's lock
 * @lcd: the display, or NULL
 * @vt: the display's terminal
 * @stale_at: when to drop an unfinished escape sequence in @vt
 */
struct nhd_tty {
	struct tty_port port;
	bool taken;
	struct rw_semaphore draining;
	spinlock_t lock;	/* the display behind the number */
	struct nhd_lcd *lcd;
	struct nhd_vt vt;
	u64 stale_at;
};

static struct tty_driver *nhd_tty_driver;
static struct nhd_tty *nhd_ttys[NHD_TTYS];
static DEFINE_MUTEX(nhd_ttys_lock);	/* nhd_ttys, and which numbers are taken */

static struct nhd_tty *to_nhd_tty(struct tty_struct *tty)
{
	return container_of(tty->port, struct nhd_tty, port);
}

static int nhd_tty_activate(struct tty_port *port, struct tty_struct *tty)
{
	struct nhd_tty *term = to_nhd_tty(tty);
	struct winsize size = {};

	spin_lock_irq(&term->lock);
	if (term->lcd) {
		size.ws_col = term->lcd->screen.columns;
		size.ws_row = term->lcd->screen.rows;
	}
	spin_unlock_irq(&term->lock);

	return size.ws_col ? tty_do_resize(tty, &size) : -ENODEV;
}

static const struct tty_port_operations nhd_tty_port_ops = {
	.activate = nhd_tty_activate,
};

static int nhd_tty_open(struct tty_struct *tty, struct file *file)
{
	return tty_port_open(tty->port, tty, file);
}

static void nhd_tty_close(struct tty_struct *tty, struct file *file)
{
	tty_port_close(tty->port, tty, file);
}

static void nhd_tty_hangup(struct tty_struct *tty)
{
	tty_port_hangup(tty->port);
}

static int nhd_tty_interpret(struct nhd_tty *term, const u8 *buf, size_t len)
{
	u64 now = get_jiffies_64();
	struct nhd_lcd *lcd;
	unsigned long flags;

	spin_lock_irqsave(&term->lock, flags);
	if (time_after64(now, term->stale_at))
		term->vt.esc.state = NHD_IN_TEXT;
	term->stale_at = now + msecs_to_jiffies(NHD_TTY_PATIENCE_MS);

	lcd = term->lcd;
	if (lcd) {
		spin_lock(&lcd->lock);
		nhd_vt_write(&term->vt, &lcd->screen, buf, len);
		if (term->vt.flash)
			nhd_deadlines_flash(&lcd->times, &lcd->screen, ktime_get());
		term->vt.flash = false;
		nhd_lcd_written(lcd);
		spin_unlock(&lcd->lock);
	}
	spin_unlock_irqrestore(&term->lock, flags);
	return lcd ? 0 : -EIO;
}

static nhd_tty_ssize_t nhd_tty_write(struct tty_struct *tty, const u8 *buf, nhd_tty_size_t count)
{
	size_t done, len;
	int ret = 0;

	for (done = 0; done < count && !ret; done += len) {
		len = min_t(size_t, count - done, NHD_TTY_CHUNK);
		ret = nhd_tty_interpret(to_nhd_tty(tty), buf + done, len);
	}
	return ret ?: count;
}

/* Nothing is queued, so there is always room. */
static unsigned int nhd_tty_write_room(struct tty_struct *tty)
{
	return PAGE_SIZE;
}

static void nhd_tty_wait_until_sent(struct tty_struct *tty, int timeout)
{
	struct nhd_tty *term = to_nhd_tty(tty);

	down_read(&term->draining);
	if (term->lcd)
		nhd_lcd_drain(term->lcd, timeout > 0 ? timeout : MAX_SCHEDULE_TIMEOUT);
	up_read(&term->draining);
}

/* Refuse any window size but the display's own. */
static int nhd_tty_resize(struct tty_struct *tty, struct winsize *size)
{
	bool same = size->ws_col == tty->winsize.ws_col && size->ws_row == tty->winsize.ws_row;

	return same ? 0 : -EINVAL;
}

static const struct tty_operations nhd_tty_ops = {
	.open = nhd_tty_open,
	.close = nhd_tty_close,
	.hangup = nhd_tty_hangup,
	.write = nhd_tty_write,
	.write_room = nhd_tty_write_room,
	.wait_until_sent = nhd_tty_wait_until_sent,
	.resize = nhd_tty_resize,
};

static void nhd_tty_connect(struct nhd_tty *term, struct nhd_lcd *lcd)
{
	down_write(&term->draining);
	spin_lock_irq(&term->lock);
	term->lcd = lcd;
	if (lcd)
		nhd_vt_init(&term->vt, &lcd->screen);
	spin_unlock_irq(&term->lock);
	up_write(&term->draining);
}

static struct nhd_tty *nhd_tty_alloc(void)
{
	struct nhd_tty *term = kzalloc(sizeof(*term), GFP_KERNEL);

	if (!term)
		return NULL;

	tty_port_init(&term->port);
	term->port.ops = &nhd_tty_port_ops;
	/* A script closes after each message, and must not wait for the wire. */
	term->port.closing_wait = ASYNC_CLOSING_WAIT_NONE;
	init_rwsem(&term->draining);
	spin_lock_init(&term->lock);
	return term;
}

/*
 * Take the number of the display's "lcd" alias. With no alias, take the first free number
 * that is above all aliases and at least @lowest.
 */
static int nhd_tty_take_number(struct device *dev, int lowest)
{
	int index = dev->of_node ? of_alias_get_id(dev->of_node, "lcd") : -ENODEV;

	lockdep_assert_held(&nhd_ttys_lock);

	if (index < 0) {
		index = max(of_alias_get_highest_id("lcd") + 1, lowest);
		while (index < NHD_TTYS && nhd_ttys[index] && nhd_ttys[index]->taken)
			index++;
	}
	if (index >= NHD_TTYS)
		return -ENOSPC;

	if (!nhd_ttys[index])
		nhd_ttys[index] = nhd_tty_alloc();
	if (!nhd_ttys[index])
		return -ENOMEM;
	if (nhd_ttys[index]->taken)
		return -EBUSY;

	nhd_ttys[index]->taken = true;
	return index;
}

static void nhd_tty_release_number(void *data)
{
	struct nhd_tty *term = data;
	struct tty_struct *tty;

	nhd_tty_connect(term, NULL);
	tty = tty_port_tty_get(&term->port);
	if (tty) {
		tty_vhangup(tty);
		tty_kref_put(tty);
	}

	mutex_lock(&nhd_ttys_lock);
	term->taken = false;
	mutex_unlock(&nhd_ttys_lock);
}

static void nhd_tty_unregister(void *data)
{
	struct nhd_lcd *lcd = data;

	tty_unregister_device(nhd_tty_driver, lcd->index);
}

/* Give the display its number. nhd_tty_add() makes the device file later. */
int nhd_tty_reserve(struct nhd_lcd *lcd)
{
	int index;

	mutex_lock(&nhd_ttys_lock);
	index = nhd_tty_take_number(lcd->dev, lcd->sender.bus->lowest_number);
	mutex_unlock(&nhd_ttys_lock);
	if (index < 0)
		return index;

	lcd->index = index;
	nhd_tty_connect(nhd_ttys[index], lcd);
	return devm_add_action_or_reset(lcd->dev, nhd_tty_release_number, nhd_ttys[index]);
}

int nhd_tty_add(struct nhd_lcd *lcd)
{
	struct device *dev = tty_port_register_device(&nhd_ttys[lcd->index]->port, nhd_tty_driver,
						      lcd->index, lcd->dev);

	if (IS_ERR(dev))
		return PTR_ERR(dev);
	return devm_add_action_or_reset(lcd->dev, nhd_tty_unregister, lcd);
}

int __init nhd_tty_init(void)
{
	struct tty_driver *driver;
	int ret;

	/* A curses program that is killed must not leave its modes to the next script. */
	driver = tty_alloc_driver(NHD_TTYS, TTY_DRIVER_DYNAMIC_DEV | TTY_DRIVER_RESET_TERMIOS);
	if (IS_ERR(driver))
		return PTR_ERR(driver);

	driver->driver_name = "nhd-lcd";
	driver->name = "ttyLCD";
	driver->type = TTY_DRIVER_TYPE_SERIAL;
	driver->subtype = SERIAL_TYPE_NORMAL;
	driver->init_termios = tty_std_termios;
	driver->init_termios.c_iflag |= IUTF8;
	driver->init_termios.c_cflag |= CLOCAL;
	tty_set_operations(driver, &nhd_tty_ops);

	ret = tty_register_driver(driver);
	if (ret)
		tty_driver_kref_put(driver);
	else
		nhd_tty_driver = driver;
	return ret;
}

void nhd_tty_exit(void)
{
	int i;

	tty_unregister_driver(nhd_tty_driver);
	tty_driver_kref_put(nhd_tty_driver);

	for (i = 0; i < NHD_TTYS; i++) {
		if (nhd_ttys[i])
			tty_port_destroy(&nhd_ttys[i]->port);
		kfree(nhd_ttys[i]);
	}
}
