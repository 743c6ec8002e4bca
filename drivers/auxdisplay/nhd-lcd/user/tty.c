// SPDX-License-Identifier: GPL-2.0-only
/* /dev/ttyLCDn: a terminal for each display. */

#include <linux/jiffies.h>
#include <linux/kernel.h>
#include <linux/module.h>
#include <linux/serial.h>
#include <linux/slab.h>
#include <linux/tty.h>
#include <linux/tty_driver.h>

#include "user.h"

/* The most bytes that are interpreted at a time, because interrupts are off meanwhile */
#define NHD_TTY_CHUNK		64
/* Drop an unfinished escape sequence after this much silence: its writer may have died. */
#define NHD_TTY_PATIENCE_MS	1000

static struct tty_driver *nhd_tty_driver;
/*
 * Each number keeps its port. While a hung-up tty is still open, the tty core gives that
 * tty to new openers too, so the number's next display needs the same port.
 */
static struct tty_port *nhd_tty_ports[NHD_TTYS];

static int nhd_tty_activate(struct tty_port *port, struct tty_struct *tty)
{
	struct nhd_lcd *lcd = nhd_lcd_get(tty->index);
	struct winsize size = {};

	if (!lcd)
		return -ENODEV;

	size.ws_col = lcd->screen.columns;
	size.ws_row = lcd->screen.rows;
	nhd_lcd_put(lcd);
	return tty_do_resize(tty, &size);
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

static void nhd_tty_interpret(struct nhd_lcd *lcd, const u8 *buf, size_t len)
{
	u64 now = get_jiffies_64();
	unsigned long flags;

	spin_lock_irqsave(&lcd->lock, flags);
	if (time_after64(now, lcd->vt_stale_at))
		lcd->vt.esc.state = NHD_IN_TEXT;
	lcd->vt_stale_at = now + msecs_to_jiffies(NHD_TTY_PATIENCE_MS);

	nhd_vt_write(&lcd->vt, &lcd->screen, buf, len);
	if (lcd->vt.flash)
		nhd_deadlines_flash(&lcd->times, &lcd->screen, ktime_get());
	lcd->vt.flash = false;
	nhd_lcd_written(lcd);
	spin_unlock_irqrestore(&lcd->lock, flags);
}

static nhd_tty_ssize_t nhd_tty_write(struct tty_struct *tty, const u8 *buf, nhd_tty_size_t count)
{
	struct nhd_lcd *lcd = nhd_lcd_get(tty->index);
	size_t done;

	if (!lcd)
		return -EIO;

	for (done = 0; done < count; done += NHD_TTY_CHUNK)
		nhd_tty_interpret(lcd, buf + done, min_t(size_t, count - done, NHD_TTY_CHUNK));
	nhd_lcd_put(lcd);
	return count;
}

/* Nothing is queued, so there is always room. */
static unsigned int nhd_tty_write_room(struct tty_struct *tty)
{
	return PAGE_SIZE;
}

static void nhd_tty_wait_until_sent(struct tty_struct *tty, int timeout)
{
	struct nhd_lcd *lcd = nhd_lcd_get(tty->index);

	if (lcd)
		nhd_lcd_drain(lcd, timeout > 0 ? timeout : MAX_SCHEDULE_TIMEOUT);
	nhd_lcd_put(lcd);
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

void nhd_tty_hang_up(struct nhd_lcd *lcd)
{
	struct tty_port *port = nhd_tty_ports[lcd->index];
	struct tty_struct *tty = port ? tty_port_tty_get(port) : NULL;

	if (tty)
		tty_vhangup(tty);
	tty_kref_put(tty);
}

static void nhd_tty_unregister(void *data)
{
	struct nhd_lcd *lcd = data;

	tty_unregister_device(nhd_tty_driver, lcd->index);
}

static struct tty_port *nhd_tty_new_port(void)
{
	struct tty_port *port = kzalloc(sizeof(*port), GFP_KERNEL);

	if (!port)
		return NULL;

	tty_port_init(port);
	port->ops = &nhd_tty_port_ops;
	/* A script closes after each message, and must not wait for the wire. */
	port->closing_wait = ASYNC_CLOSING_WAIT_NONE;
	return port;
}

/* Make the device file. The display must already have its number. */
int nhd_tty_add(struct nhd_lcd *lcd)
{
	struct tty_port **port = &nhd_tty_ports[lcd->index];
	struct device *dev;

	*port = *port ?: nhd_tty_new_port();
	if (!*port)
		return -ENOMEM;

	dev = tty_port_register_device(*port, nhd_tty_driver, lcd->index, lcd->dev);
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

	for (i = 0; i < NHD_TTYS; i++)
		tty_port_put(nhd_tty_ports[i]);
}
