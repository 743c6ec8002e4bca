/* SPDX-License-Identifier: GPL-2.0-only */
/* The way to a display, as a bus module describes it to the core. */
#ifndef NHD_LCD_BUS_H
#define NHD_LCD_BUS_H

#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/types.h>

struct nhd_bus;

/**
 * struct nhd_bus_ops - called one at a time, from a context that can sleep
 * @write: move bytes in one transfer. -ESHUTDOWN means that the bus itself has gone.
 * @set_baud: if the bus has a rate, change it at both ends
 * @set_address: if the bus has addresses, move the display and follow it
 *
 * The last two use nhd_lcd_command(), and leave in &struct nhd_bus where the
 * display is, whether they fail or not.
 */
struct nhd_bus_ops {
	int (*write)(struct nhd_bus *bus, const u8 *buf, size_t len);
	int (*set_baud)(struct nhd_bus *bus, u32 baud);
	int (*set_address)(struct nhd_bus *bus, u8 address);
};

/**
 * struct nhd_bus - the way to one display
 * @dev: its device, whose driver data is the core's
 * @ops: how to use it
 * @advice: what to check when the display does not answer at probe
 * @byte_ns: the time between two bytes of a transfer by the declared clock, or 0
 * @lead_ns: likewise from a call to write until its first byte has arrived
 * @burst_max: the most bytes that a transfer can have
 * @queues: write returns before the bytes have arrived, so it cannot be timed
 * @idle_at: if so, when they will have, at the latest
 * @baud: the display's rate; 0 at probe for the default
 * @address: its 7-bit address, likewise
 * @lowest_number: the display gets the first free tty number from this one on
 */
struct nhd_bus {
	struct device *dev;
	const struct nhd_bus_ops *ops;
	const char *advice;
	u32 byte_ns;
	u32 lead_ns;
	unsigned int burst_max;
	bool queues;
	ktime_t idle_at;
	u32 baud;
	u8 address;
	u8 lowest_number;
};

#endif
