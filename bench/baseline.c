// SPDX-License-Identifier: GPL-2.0-only
/*
 * The benchmark's baseline: the obvious driver for a 20x4 on I2C, with one
 * transfer for each call from charlcd. It does only what the benchmark uses.
 */

#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/module.h>

#include "charlcd.h"
#include "compat.h"

static struct i2c_adapter *adapter;
static struct charlcd *lcd;

static int send(u8 *bytes, int len, unsigned int busy_us)
{
	struct i2c_msg msg = { .addr = 0x28, .buf = bytes, .len = len };

	i2c_transfer(adapter, &msg, 1);
	if (busy_us)
		usleep_range(busy_us, busy_us);
	return 0;
}

static int print(struct charlcd *lcd, int c)
{
	u8 byte = c;

	return send(&byte, 1, 0);
}

static int gotoxy(struct charlcd *lcd, unsigned int x, unsigned int y)
{
	u8 bytes[] = { 0xfe, 0x45, y % 2 * 0x40 + y / 2 * 20 + x };

	return send(bytes, sizeof(bytes), 0);
}

static int home(struct charlcd *lcd)
{
	return gotoxy(lcd, 0, 0);
}

static int clear(struct charlcd *lcd)
{
	u8 bytes[] = { 0xfe, 0x51 };

	return send(bytes, sizeof(bytes), 2160);
}

static int redefine_char(struct charlcd *lcd, char *esc)
{
	u8 bytes[11] = { 0xfe, 0x54, esc[1] - '0' };
	int i;

	if (!strchr(esc, ';'))
		return 0;
	for (i = 0; i < 8; i++)
		if (sscanf(esc + 2 + 2 * i, "%2hhx", &bytes[3 + i]) != 1)
			return 1;
	send(bytes, sizeof(bytes), 1000);
	gotoxy(lcd, lcd->addr.x, lcd->addr.y);
	return 1;
}

static int ignore(struct charlcd *lcd, enum charlcd_onoff on)
{
	return 0;
}

static const struct charlcd_ops ops = {
	.print = print,
	.gotoxy = gotoxy,
	.home = home,
	.clear_display = clear,
	.init_display = clear,
	.redefine_char = redefine_char,
	.cursor = ignore,
	.blink = ignore,
};

static int __init baseline_init(void)
{
	int ret = -ENODEV;

	adapter = i2c_get_adapter(0);
	lcd = charlcd_alloc(0);
	if (adapter && lcd) {
		*lcd = (struct charlcd) { .ops = &ops, .width = 20, .height = 4 };
		ret = charlcd_register(lcd);
	}
	if (ret) {
		charlcd_free(lcd);
		i2c_put_adapter(adapter);
	}
	return ret;
}
module_init(baseline_init);

static void __exit baseline_exit(void)
{
	charlcd_unregister(lcd);
	charlcd_free(lcd);
	i2c_put_adapter(adapter);
}
module_exit(baseline_exit);

MODULE_DESCRIPTION("The baseline of nhd-lcd's benchmark");
MODULE_LICENSE("GPL");
