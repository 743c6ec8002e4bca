/* SPDX-License-Identifier: GPL-2.0-only */
/* A serial port that the kernel holds open, to reach a display. */
#ifndef NHD_LCD_PORT_TTY_H
#define NHD_LCD_PORT_TTY_H

#include <linux/mutex.h>
#include <linux/tty.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "uart.h"

/**
 * struct nhd_port_tty - an open serial port
 * @uart: the port's pace and rate
 * @dev: the port's device in the class "tty"
 * @on_hangup: queued when @hung_up is set
 * @hung_up: the tty has been hung up, as when an adapter is unplugged
 * @woken: the port has reported progress since it was last given bytes
 * @watch: an entry in the tty's write_wait, which is woken when bytes are sent and at a hang-up
 * @wait: woken by @watch. The tty's own queue wakes only interruptible sleeps.
 * @lock: protects the members below; taken after the display's io_lock
 * @tty: the port, or NULL if it could not be opened again
 * @termios: the port's earlier settings, which are restored when the port is released
 * @baud: the rate that was last asked for
 */
struct nhd_port_tty {
	struct nhd_uart uart;
	struct device *dev;
	struct work_struct *on_hangup;
	bool hung_up;
	bool woken;
	struct wait_queue_entry watch;
	wait_queue_head_t wait;

	struct mutex lock;	/* the tty */
	struct tty_struct *tty;
	struct ktermios termios;
	u32 baud;
};

int nhd_port_tty_open(struct nhd_port_tty *port, dev_t number, struct work_struct *on_hangup);
int nhd_port_tty_reopen(struct nhd_port_tty *port);
void nhd_port_tty_close(struct nhd_port_tty *port);

#endif
