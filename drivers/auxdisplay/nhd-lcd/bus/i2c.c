// SPDX-License-Identifier: GPL-2.0-only
/* Newhaven serial character LCDs on I2C. */

#include <linux/bitmap.h>
#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/property.h>

#include "../compat.h"
#include "../core.h"
#include "../models.h"

/* Eight bits and the acknowledge */
#define NHD_I2C_BYTE_CLOCKS	9
/* The number of searches for a display that has moved. Together they outlast a power-up. */
#define NHD_I2C_SEARCHES	3
/* The default address with the R/W bit, as in the datasheets. Most EEPROMs are at 0x50. */
#define NHD_I2C_MISTAKEN	(NHD_ADDRESS_DEFAULT << 1)

/**
 * struct nhd_i2c - a display on I2C
 * @bus: the core's view of the bus, with the display's current address
 * @client: the device, at the address that it was probed at
 * @moved: keeps other drivers off the current address, if it differs from that of @client
 */
struct nhd_i2c {
	struct nhd_bus bus;
	struct i2c_client *client;
	struct i2c_client *moved;
};

static struct nhd_i2c *to_nhd_i2c(struct nhd_bus *bus)
{
	return container_of(bus, struct nhd_i2c, bus);
}

static int nhd_i2c_write(struct nhd_bus *bus, const u8 *buf, size_t len)
{
	struct i2c_adapter *adapter = to_nhd_i2c(bus)->client->adapter;
	struct i2c_msg msg = { .addr = bus->address, .buf = (u8 *)buf, .len = len };
	int ret;

	/* A single byte is an SMBus transfer too, so it works on every controller. */
	if (len == 1)
		return i2c_smbus_xfer(adapter, bus->address, 0, I2C_SMBUS_WRITE, *buf,
				      I2C_SMBUS_BYTE, NULL);

	ret = i2c_transfer(adapter, &msg, 1);
	return ret == 1 ? 0 : ret < 0 ? ret : -EIO;
}

static int nhd_i2c_has_address(struct device *dev, void *address)
{
	struct i2c_client *client = i2c_verify_client(dev);

	return client && client->addr == *(u8 *)address;
}

/* 0 if nothing is at @address, -EBUSY if something is, or the error of a stuck bus. */
static int nhd_i2c_check_vacant(struct nhd_i2c *i2c, u8 address)
{
	struct i2c_adapter *adapter = i2c->client->adapter;
	union i2c_smbus_data data;
	int ret;

	if (address == i2c->bus.address ||
	    (address != i2c->client->addr &&
	     device_for_each_child(&adapter->dev, &address, nhd_i2c_has_address)))
		return -EBUSY;

	/* As i2cdetect does, read where an empty write could harm an EEPROM. */
	if ((address & ~7) == 0x30 || (address & ~15) == 0x50 ||
	    !i2c_check_functionality(adapter, I2C_FUNC_SMBUS_QUICK) ||
	    i2c_check_quirks(adapter, I2C_AQ_NO_ZERO_LEN_WRITE))
		ret = i2c_smbus_xfer(adapter, address, 0, I2C_SMBUS_READ, 0, I2C_SMBUS_BYTE, &data);
	else
		ret = i2c_smbus_xfer(adapter, address, 0, I2C_SMBUS_WRITE, 0, I2C_SMBUS_QUICK,
				     NULL);

	/* Controllers differ in what they call a missing acknowledge. */
	if (ret == -ENXIO || ret == -EREMOTEIO || ret == -EIO)
		return 0;
	return ret ?: -EBUSY;
}

/* Reserve @address with a dummy client. Return NULL if it is the device's own address. */
static struct i2c_client *nhd_i2c_reserve(struct nhd_i2c *i2c, u8 address)
{
	if (address == i2c->client->addr)
		return NULL;
	return i2c_new_dummy_device(i2c->client->adapter, address);
}

/* Talk to @address from now on, if a harmless command gets through there. */
static bool nhd_i2c_follow(struct nhd_bus *bus, u8 address)
{
	u8 old = bus->address;

	bus->address = address;
	if (!nhd_lcd_command(bus, NHD_SET_CURSOR, 0))
		return true;
	bus->address = old;
	return false;
}

/*
 * Look for the display at the @vacant addresses. Try more than once, since a miss
 * would lose the display until the device tree is changed.
 */
static void nhd_i2c_search(struct nhd_bus *bus, const unsigned long *vacant)
{
	int round, address;

	for (round = 0; round < NHD_I2C_SEARCHES; round++) {
		msleep(NHD_POWER_UP_MS / NHD_I2C_SEARCHES);
		for_each_set_bit(address, vacant, NHD_ADDRESS_MAX + 1)
			if (nhd_i2c_follow(bus, address))
				return;
	}
}

/*
 * A garbled argument can move the display to any address. So note which addresses are
 * vacant first. Whatever answers at one of them afterwards is the display.
 */
static int nhd_i2c_move(struct nhd_i2c *i2c, u8 address)
{
	DECLARE_BITMAP(vacant, NHD_ADDRESS_MAX + 1) = {};
	struct nhd_bus *bus = &i2c->bus;
	int other, ret;

	for (other = NHD_ADDRESS_MIN; other <= NHD_ADDRESS_MAX; other++) {
		ret = other == address ? 0 : nhd_i2c_check_vacant(i2c, other);
		if (ret && ret != -EBUSY)
			return ret;
		__assign_bit(other, vacant, !ret);
	}

	ret = nhd_lcd_command(bus, NHD_SET_ADDRESS, address << 1);
	if (!nhd_i2c_follow(bus, address))
		nhd_i2c_search(bus, vacant);
	if (bus->address == address)
		return 0;

	dev_err(bus->dev, "the display does not answer at 0x%02x; using 0x%02x\n", address,
		bus->address);
	return ret ?: -EIO;
}

static int nhd_i2c_set_address(struct nhd_bus *bus, u8 address)
{
	struct nhd_i2c *i2c = to_nhd_i2c(bus);
	struct i2c_client *reserved;
	u8 old = bus->address;
	int ret;

	ret = nhd_i2c_check_vacant(i2c, address);
	if (ret)
		return ret;

	reserved = nhd_i2c_reserve(i2c, address);
	if (IS_ERR(reserved))
		return PTR_ERR(reserved);

	ret = nhd_i2c_move(i2c, address);
	if (ret) {
		i2c_unregister_device(reserved);
		if (bus->address == old)
			return ret;
		reserved = nhd_i2c_reserve(i2c, bus->address);
	}

	i2c_unregister_device(i2c->moved);
	i2c->moved = IS_ERR(reserved) ? NULL : reserved;
	return ret;
}

static const struct nhd_bus_ops nhd_i2c_ops = {
	.write = nhd_i2c_write,
	.set_address = nhd_i2c_set_address,
};

static void nhd_i2c_unreserve(void *data)
{
	struct nhd_i2c *i2c = data;

	i2c_unregister_device(i2c->moved);
}

/* The bus's declared clock, or 0. Behind a multiplexer, use the root adapter's clock. */
static u32 nhd_i2c_clock_hz(struct i2c_client *client)
{
	struct i2c_adapter *root = client->adapter;
	u32 hz = 0;

	while (i2c_parent_is_i2c_adapter(root))
		root = i2c_parent_is_i2c_adapter(root);

	if (device_property_read_u32(&root->dev, "clock-frequency", &hz) && root->dev.parent)
		device_property_read_u32(root->dev.parent, "clock-frequency", &hz);
	return hz;
}

static unsigned int nhd_i2c_burst_max(struct i2c_client *client)
{
	const struct i2c_adapter_quirks *quirks = client->adapter->quirks;

	/* The chip at 0x50 may be an EEPROM, which would store the second byte of a transfer. */
	if (client->addr == NHD_I2C_MISTAKEN ||
	    !i2c_check_functionality(client->adapter, I2C_FUNC_I2C))
		return 1;
	return quirks && quirks->max_write_len ? quirks->max_write_len : UINT_MAX;
}

MODULE_DEVICE_TABLE(of, nhd_lcd_of_match);

static const struct i2c_device_id nhd_i2c_ids[] = NHD_LCD_MODELS;
MODULE_DEVICE_TABLE(i2c, nhd_i2c_ids);

static int nhd_i2c_probe(struct i2c_client *client)
{
	const struct i2c_device_id *id = i2c_match_id(nhd_i2c_ids, client);
	const struct nhd_model *model = device_get_match_data(&client->dev);
	u32 hz = nhd_i2c_clock_hz(client);
	struct device *dev = &client->dev;
	struct nhd_i2c *i2c;
	int ret;

	if (!model && id)
		model = (const struct nhd_model *)id->driver_data;

	i2c = devm_kzalloc(dev, sizeof(*i2c), GFP_KERNEL);
	if (!i2c)
		return -ENOMEM;

	i2c->client = client;
	i2c->bus.dev = dev;
	i2c->bus.ops = &nhd_i2c_ops;
	i2c->bus.address = client->addr;
	if (client->addr == NHD_I2C_MISTAKEN)
		i2c->bus.advice = "the datasheet's 0x50 includes the R/W bit, so use address 0x28";
	else
		i2c->bus.advice =
			"check the power, wiring and address, and jumper R1 (R2 on a clone)";

	/* An undeclared clock may be fast, so the sender must not count on any time on the wire. */
	if (hz)
		i2c->bus.byte_ns = NHD_I2C_BYTE_CLOCKS * (NSEC_PER_SEC / max(hz, 1000U));
	/* The address goes before the first byte. */
	i2c->bus.lead_ns = 2 * i2c->bus.byte_ns;
	i2c->bus.burst_max = nhd_i2c_burst_max(client);

	ret = devm_add_action_or_reset(dev, nhd_i2c_unreserve, i2c);
	if (ret)
		return ret;

	ret = nhd_lcd_probe(&i2c->bus, model);
	if (ret)
		return ret;

	if (client->addr == NHD_I2C_MISTAKEN)
		dev_warn(dev, "what answers at 0x50 is usually an EEPROM: if nothing shows, use address 0x28\n");
	if (hz > model->i2c_max_hz)
		dev_warn(dev, "clock-frequency is %u Hz and the display is rated for %u, so it may garble text or hang: lower the clock, or give the display a bus of its own\n",
			 hz, model->i2c_max_hz);
	return 0;
}

static struct i2c_driver nhd_i2c_driver = {
	.driver = {
		.name = "nhd-lcd-i2c",
		.of_match_table = nhd_lcd_of_match,
		.dev_groups = nhd_lcd_groups,
		.pm = pm_sleep_ptr(&nhd_lcd_pm_ops),
	},
	.id_table = nhd_i2c_ids,
	.nhd_i2c_driver_probe = nhd_i2c_probe,
};
module_i2c_driver(nhd_i2c_driver);

MODULE_DESCRIPTION("Newhaven serial character LCDs on I2C");
MODULE_VERSION(NHD_LCD_VERSION);
MODULE_LICENSE("GPL");
