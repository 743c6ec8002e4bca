/* SPDX-License-Identifier: GPL-2.0-only */
/* The connection to a display, as a bus module describes it to the core. */
#ifndef NHD_LCD_BUS_H
#define NHD_LCD_BUS_H

#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/types.h>

struct nhd_bus;

/**
 * struct nhd_bus_ops - called one at a time, from a context that can sleep
 * @write: move bytes in one transfer. -ESHUTDOWN means that the bus itself has gone.
 * @set_baud: change the rate of both the display and the port; only if the bus has a rate
 * @set_address: change the display's address, and use the new address; only if the bus has
 *	addresses
 *
 * @set_baud and @set_address use nhd_lcd_command(). Whether they fail or not, they leave
 * the display's current rate or address in &struct nhd_bus.
 */
struct nhd_bus_ops {
	int (*write)(struct nhd_bus *bus, const u8 *buf, size_t len);
	int (*set_baud)(struct nhd_bus *bus, u32 baud);
	int (*set_address)(struct nhd_bus *bus, u8 address);
};

/**
 * struct nhd_bus - the connection to one display
 * @dev: the display's device, whose driver data belongs to the core
 * @ops: how to use the bus
 * @advice: what to check when the display does not answer at probe
 * @byte_ns: the time between two bytes of a transfer by the declared clock, or 0
 * @lead_ns: the time from a call to write until the first byte has arrived, by the same clock
 * @burst_max: the most bytes that a transfer can have
 * @queues: write returns before the bytes have arrived, so it cannot be timed
 * @idle_at: with @queues, the latest time at which the bytes will have arrived
 * @baud: the display's rate; 0 at probe for the default
 * @address: the display's 7-bit address; 0 at probe for the default
 * @lowest_number: the lowest tty number that the display may get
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
