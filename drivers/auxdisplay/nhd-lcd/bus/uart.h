/* SPDX-License-Identifier: GPL-2.0-only */
/* What the bus modules for serial ports share: the pace of a UART, and its rate. */
#ifndef NHD_LCD_UART_H
#define NHD_LCD_UART_H

#include <linux/ktime.h>
#include <linux/types.h>

#include "../core.h"

/* This many bytes fit in the smallest FIFO (the mini UART's) and in the smallest USB packet. */
#define NHD_UART_FIFO	8

struct nhd_uart;

/**
 * struct nhd_uart_ops - called one at a time, from a context that can sleep
 * @queue: give the port up to NHD_UART_FIFO bytes
 * @wait: wait until the transmitter has those bytes. Store in taken_at when it got them, or
 *	the latest time that it will. -ETIMEDOUT means that the port still has the bytes,
 *	and -EPIPE that it has thrown them away.
 * @drain: wait until the transmitter is idle, if the port can tell. Fail if that shows
 *	a stuck port which @wait could not see.
 * @set_rate: set the port's rate, and return the rate that the port really has
 */
struct nhd_uart_ops {
	int (*queue)(struct nhd_uart *uart, const u8 *buf, size_t len);
	int (*wait)(struct nhd_uart *uart, ktime_t *taken_at);
	int (*drain)(struct nhd_uart *uart);
	u32 (*set_rate)(struct nhd_uart *uart, u32 baud);
};

/**
 * struct nhd_uart - a port that is open, as 8N1 without flow control
 * @bus: the core's view of the port; the bus module sets dev, advice, burst_max and baud
 * @ops: how to use the port
 * @queued: counts the bytes that the port has been given
 * @stuck: the port still has the last of those bytes, after a timeout
 * @next_baud: those bytes end a command for this rate, which the port must follow; or 0
 */
struct nhd_uart {
	struct nhd_bus bus;
	const struct nhd_uart_ops *ops;
	unsigned int queued;
	bool stuck;
	u32 next_baud;
};

int nhd_uart_probe(struct nhd_uart *uart, const struct nhd_model *model);

#endif
