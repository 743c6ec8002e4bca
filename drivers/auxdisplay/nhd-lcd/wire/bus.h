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
 * @set_baud: send a new rate with nhd_lcd_command(); only if the bus has a rate
 * @set_address: send a new address in the same way; only if the bus has addresses
 * @recover: optional. Called before the knock, so after each error and each change of the rate
 *	or the address. If the display has taken the new value, use it from now on. Return an
 *	error for as long as the bus cannot tell.
 */
struct nhd_bus_ops {
	int (*write)(struct nhd_bus *bus, const u8 *buf, size_t len);
	int (*set_baud)(struct nhd_bus *bus, u32 baud);
	int (*set_address)(struct nhd_bus *bus, u32 address);
	int (*recover)(struct nhd_bus *bus);
};

/**
 * struct nhd_bus - the connection to one display
 * @dev: the display's device, whose driver data belongs to the core
 * @ops: how to use the bus
 * @advice: what to check when the display does not answer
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
	u32 address;
	u8 lowest_number;
};

#endif
