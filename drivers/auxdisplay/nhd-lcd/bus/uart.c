// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the bus modules for serial ports share: the pace of a UART, and its rate. This
 * file is linked into the core, because two modules cannot share an object file.
 */

#include <linux/export.h>
#include <linux/minmax.h>

#include "uart.h"

/* A start bit, eight data bits and a stop bit */
#define NHD_UART_BYTE_BITS	10

static struct nhd_uart *to_nhd_uart(struct nhd_bus *bus)
{
	return container_of(bus, struct nhd_uart, bus);
}

/*
 * A write only queues the bytes. An interrupt, a timer or a USB frame moves them to the
 * transmitter later, and that delay shortens the gap before the next bytes. So count the
 * time from when the transmitter got the bytes. Then calculate when they will have left,
 * because draining costs a jiffy or more, and many adapters cannot drain.
 */
static int nhd_uart_write(struct nhd_bus *bus, const u8 *buf, size_t len)
{
	struct nhd_uart *uart = to_nhd_uart(bus);
	size_t done, n;
	ktime_t start;
	int ret;

	for (done = 0; done < len; done += n) {
		n = nhd_packet_len(buf, done, min_t(size_t, len - done, NHD_UART_FIFO));
		ret = uart->ops->send(uart, buf + done, n, &start);
		if (ret)
			return ret;

		/* An idle transmitter starts on its next bit, and its clock may be 3% slow. */
		start = ktime_add_ns(start, bus->byte_ns / NHD_UART_BYTE_BITS);
		bus->idle_at = ktime_add_ns(max(bus->idle_at, start),
					    n * (bus->byte_ns + bus->byte_ns / 32));
	}
	return 0;
}

/* Set the port's rate, and say whether it is within the 3% that a UART tolerates. */
static bool nhd_uart_try_baud(struct nhd_uart *uart, u32 baud)
{
	u32 actual = uart->ops->set_rate(uart, baud);

	return actual >= baud - baud / 32 && actual <= baud + baud / 32;
}

static void nhd_uart_use_baud(struct nhd_bus *bus, u32 baud)
{
	bus->baud = baud;
	bus->byte_ns = NHD_UART_BYTE_BITS * (NSEC_PER_SEC / baud);
	bus->lead_ns = bus->byte_ns;
}

static int nhd_uart_set_baud(struct nhd_bus *bus, u32 baud)
{
	struct nhd_uart *uart = to_nhd_uart(bus);
	bool possible;
	int ret;

	/* Only trying a rate shows whether the port can make it. Try while the wire is idle. */
	uart->ops->drain(uart);
	possible = nhd_uart_try_baud(uart, baud);
	uart->ops->set_rate(uart, bus->baud);
	if (!possible) {
		dev_err(bus->dev, "this UART cannot make %u baud; staying at %u\n", baud,
			bus->baud);
		return -EINVAL;
	}

	ret = nhd_lcd_command(bus, NHD_SET_BAUD, nhd_baud_code(baud));
	if (ret)
		return ret;

	uart->ops->drain(uart);
	uart->ops->set_rate(uart, baud);
	nhd_uart_use_baud(bus, baud);
	return 0;
}

static const struct nhd_bus_ops nhd_uart_bus_ops = {
	.write = nhd_uart_write,
	.set_baud = nhd_uart_set_baud,
};

/**
 * nhd_uart_probe() - set a port's rate, and then probe the display on it
 * @uart: the port, which must last until its device's resources are released
 * @model: the display's model
 *
 * Return: 0, or an error that has been logged. Removal is automatic.
 */
int nhd_uart_probe(struct nhd_uart *uart, const struct nhd_model *model)
{
	struct nhd_bus *bus = &uart->bus;

	if (!nhd_uart_try_baud(uart, bus->baud))
		return dev_err_probe(bus->dev, -EINVAL,
				     "this UART cannot make %u baud: use another UART or rate\n",
				     bus->baud);

	bus->ops = &nhd_uart_bus_ops;
	bus->queues = true;
	nhd_uart_use_baud(bus, bus->baud);
	return nhd_lcd_probe(bus, model);
}
EXPORT_SYMBOL_GPL(nhd_uart_probe);
