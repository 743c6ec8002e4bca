// SPDX-License-Identifier: GPL-2.0-only
/*
 * Puts a stream on the bus, no faster than the display can take it.
 *
 * What counts is the time between the arrival of two bytes, and the wire takes
 * part of that. So a slow bus carries bursts, and on a fast one the sender
 * sleeps only for the rest.
 */

#include <linux/delay.h>
#include <linux/kernel.h>

#include "sender.h"

/* How long one transfer may keep other devices off the bus */
#define NHD_TRANSFER_MAX_NS	(5 * NSEC_PER_MSEC)

static u32 nhd_wait_ns(const struct nhd_sender *sender, u32 busy_us)
{
	return max(sender->gap_us, busy_us) * NSEC_PER_USEC;
}

static bool nhd_wire_is_wait_enough(const struct nhd_sender *sender, u32 busy_us)
{
	return sender->bus->bursts && nhd_wait_ns(sender, busy_us) <= sender->bus->byte_ns;
}

/* What a byte of text costs. */
u32 nhd_sender_byte_ns(const struct nhd_sender *sender)
{
	if (nhd_wire_is_wait_enough(sender, 0))
		return sender->bus->byte_ns;
	return max(nhd_wait_ns(sender, 0), sender->bus->lead_ns);
}

/* The new gap holds for the very next byte. */
void nhd_sender_set_gap(struct nhd_sender *sender, u32 us)
{
	WRITE_ONCE(sender->gap_us, us);
	sender->ready = max(sender->ready, ktime_add_us(ktime_get(), us));
}

/* The display may have got its power just now. */
void nhd_sender_power_up(struct nhd_sender *sender)
{
	sender->ready = ktime_add_ms(ktime_get(), NHD_POWER_UP_MS);
}

/* Not fsleep(), which spins on short waits and may double long ones. */
static void nhd_sleep_until(ktime_t when)
{
	s64 us = ktime_us_delta(when, ktime_get()) + 1;

	if (us > 0)
		usleep_range(us, us + us / 32 + 1);
}

static unsigned int nhd_burst_len(const struct nhd_sender *sender,
				  const struct nhd_stream *stream, unsigned int from)
{
	const struct nhd_bus *bus = sender->bus;
	unsigned int n = 1;

	while (from + n < stream->len &&
	       nhd_wire_is_wait_enough(sender, nhd_stream_busy_us(stream, from + n - 1)) &&
	       bus->lead_ns + n * bus->byte_ns < NHD_TRANSFER_MAX_NS)
		n++;
	return n;
}

/* Empty @stream, up to the first error. Returns when the display has finished. */
int nhd_sender_send(struct nhd_sender *sender, struct nhd_stream *stream)
{
	struct nhd_bus *bus = sender->bus;
	unsigned int i, n, busy_us;
	ktime_t done = 0;
	int ret = 0;

	for (i = 0; i < stream->len && !ret; i += n) {
		n = nhd_burst_len(sender, stream, i);
		nhd_sleep_until(ktime_sub_ns(sender->ready, bus->lead_ns));

		ret = bus->ops->write(bus, stream->byte + i, n);
		if (ret) {
			sender->errors++;
		} else {
			sender->bytes += n;
			sender->transfers++;
		}

		/*
		 * Draining a UART costs a jiffy or more, so go by the clock, and
		 * allow for a port that runs slow.
		 */
		done = max(done, ktime_get());
		if (bus->queues)
			done = ktime_add_ns(done, n * (bus->byte_ns + bus->byte_ns / 16));
		busy_us = nhd_stream_busy_us(stream, i + n - 1);
		sender->ready = ktime_add_ns(done, nhd_wait_ns(sender, busy_us));
	}

	if (stream->len)
		nhd_sleep_until(sender->ready);
	stream->len = 0;
	return ret;
}
