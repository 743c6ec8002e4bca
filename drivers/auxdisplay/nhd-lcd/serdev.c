// SPDX-License-Identifier: GPL-2.0-only
/* Newhaven serial character LCDs on a UART. */

#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/serdev.h>

#include "bus.h"
#include "compat.h"

/* A start bit, eight data bits and a stop bit */
#define NHD_UART_BYTE_BITS	10
#define NHD_UART_TIMEOUT	HZ

static int nhd_serdev_write(struct nhd_bus *bus, const u8 *buf, size_t len)
{
	struct serdev_device *serdev = to_serdev_device(bus->dev);
	int ret = serdev_device_write(serdev, buf, len, NHD_UART_TIMEOUT);

	if (ret == len)
		return 0;

	/* What a stuck port has queued would come out unpaced. */
	serdev_device_write_flush(serdev);
	return ret < 0 ? ret : -ETIMEDOUT;
}

/* Set the host's rate, and say whether it is within the 3% that a UART tolerates. */
static bool nhd_serdev_try_baud(struct serdev_device *serdev, u32 baud)
{
	u32 actual = serdev_device_set_baudrate(serdev, baud);

	return actual >= baud - baud / 32 && actual <= baud + baud / 32;
}

static void nhd_serdev_use_baud(struct nhd_bus *bus, u32 baud)
{
	bus->baud = baud;
	bus->byte_ns = NHD_UART_BYTE_BITS * (NSEC_PER_SEC / baud);
	bus->lead_ns = bus->byte_ns;
}

static int nhd_serdev_set_baud(struct nhd_bus *bus, u32 baud)
{
	struct serdev_device *serdev = to_serdev_device(bus->dev);
	bool possible;
	int ret;

	/* Only trying tells what the host can do, and the line is idle now. */
	serdev_device_wait_until_sent(serdev, NHD_UART_TIMEOUT);
	possible = nhd_serdev_try_baud(serdev, baud);
	serdev_device_set_baudrate(serdev, bus->baud);
	if (!possible) {
		dev_err(bus->dev, "this UART cannot make %u baud; staying at %u\n", baud,
			bus->baud);
		return -EINVAL;
	}

	ret = nhd_lcd_command(bus, NHD_SET_BAUD, nhd_baud_code(baud));
	if (ret)
		return ret;

	serdev_device_wait_until_sent(serdev, NHD_UART_TIMEOUT);
	serdev_device_set_baudrate(serdev, baud);
	nhd_serdev_use_baud(bus, baud);
	return 0;
}

static const struct nhd_bus_ops nhd_serdev_ops = {
	.write = nhd_serdev_write,
	.set_baud = nhd_serdev_set_baud,
};

/* The display has no transmitter, so anything that comes in is noise. */
static nhd_serdev_size_t nhd_serdev_receive(struct serdev_device *serdev, const u8 *buf,
					    size_t len)
{
	return len;
}

static const struct serdev_device_ops nhd_serdev_client_ops = {
	.receive_buf = nhd_serdev_receive,
	.write_wakeup = serdev_device_write_wakeup,
};

static int nhd_serdev_probe(struct serdev_device *serdev)
{
	struct device *dev = &serdev->dev;
	u32 baud = NHD_BAUD_DEFAULT;
	struct nhd_bus *bus;
	int ret;

	device_property_read_u32(dev, "current-speed", &baud);
	if (nhd_baud_code(baud) < 0)
		return dev_err_probe(dev, -EINVAL,
				     "unsupported baud rate %u: set current-speed to 300, 1200, 2400, 9600, 14400, 19200, 57600 or 115200\n",
				     baud);

	bus = devm_kzalloc(dev, sizeof(*bus), GFP_KERNEL);
	if (!bus)
		return -ENOMEM;

	serdev_device_set_client_ops(serdev, &nhd_serdev_client_ops);
	ret = devm_serdev_device_open(dev, serdev);
	if (ret)
		return dev_err_probe(dev, ret, "cannot open the UART: free it of other uses\n");

	/* The port opens as 8N1, but with flow control. */
	serdev_device_set_flow_control(serdev, false);
	if (!nhd_serdev_try_baud(serdev, baud))
		return dev_err_probe(dev, -EINVAL,
				     "this UART cannot make %u baud: use another UART or rate\n",
				     baud);

	bus->dev = dev;
	bus->ops = &nhd_serdev_ops;
	bus->advice = "check the UART";
	bus->burst_max = UINT_MAX;
	bus->queues = true;
	nhd_serdev_use_baud(bus, baud);
	return nhd_lcd_probe(bus, device_get_match_data(dev));
}

static const struct of_device_id nhd_serdev_of_match[] = {
	{ .compatible = "newhaven,nhd-0216k3z", .data = &nhd_lcd_0216k3z },
	{ .compatible = "newhaven,nhd-0216k3z-nsw-bbw", .data = &nhd_lcd_0216k3z },
	{ .compatible = "newhaven,nhd-0220d3z", .data = &nhd_lcd_0220d3z },
	{ .compatible = "newhaven,nhd-0420d3z", .data = &nhd_lcd_0420d3z },
	{ .compatible = "displaymodule,dm-lcd2004-408", .data = &nhd_lcd_dm2004 },
	{ .compatible = "precisedisplay,pcm1602ks", .data = &nhd_lcd_pcm1602ks },
	{ }
};
MODULE_DEVICE_TABLE(of, nhd_serdev_of_match);

static struct serdev_device_driver nhd_serdev_driver = {
	.driver = {
		.name = "nhd-lcd-serdev",
		.of_match_table = nhd_serdev_of_match,
		.dev_groups = nhd_lcd_groups,
		.pm = pm_sleep_ptr(&nhd_lcd_pm_ops),
	},
	.probe = nhd_serdev_probe,
};
module_serdev_device_driver(nhd_serdev_driver);

MODULE_DESCRIPTION("Newhaven serial character LCDs on a UART");
MODULE_LICENSE("GPL");
