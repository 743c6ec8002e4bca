// SPDX-License-Identifier: GPL-2.0-only
/* A display's properties in the device tree, and their defaults. */

#include <linux/of.h>
#include <linux/property.h>
#include <linux/string.h>

#include "display.h"
#include "text/message.h"

const char * const nhd_charsets[NHD_CHARSETS] = {
	[NHD_CHARSET_UTF8] = "utf-8",
	[NHD_CHARSET_LATIN1] = "latin1",
	[NHD_CHARSET_RAW] = "raw",
	[NHD_CHARSET_UTF8_ROM] = "utf-8-rom",
};

const char * const nhd_dialects[NHD_DIALECTS] = {
	[NHD_DIALECT_VT100] = "vt100",
	[NHD_DIALECT_CHARLCD] = "charlcd",
	[NHD_DIALECT_INTEL] = "intel",
};

const char * const nhd_light_wakes[NHD_WAKES] = {
	[NHD_WAKE_TEXT] = "text",
	[NHD_WAKE_MANUAL] = "manual",
};

/*
 * The next three functions return a property's value, or a default if it is absent or bad.
 * A bad property is logged and sets @err, so that one boot shows all the mistakes.
 */
static u32 nhd_number(struct device *dev, const char *name, u32 min, u32 max, u32 fallback,
		      int *err)
{
	u32 value;

	if (!device_property_present(dev, name))
		return fallback;
	if (device_property_count_u32(dev, name) == 1 &&
	    !device_property_read_u32(dev, name, &value) && value >= min && value <= max)
		return value;

	*err = dev_err_probe(dev, -EINVAL, "bad %s: set a number from %u to %u\n", name, min, max);
	return fallback;
}

/* The value is an index into @words. */
static int nhd_choice(struct device *dev, const char *name, const char * const *words, size_t n,
		      int fallback, const char *choices, int *err)
{
	const char *value;
	int ret;

	if (!device_property_present(dev, name))
		return fallback;

	ret = device_property_read_string(dev, name, &value) ?:
	      __sysfs_match_string(words, n, value);
	if (ret < 0)
		*err = dev_err_probe(dev, -EINVAL, "bad %s: set %s\n", name, choices);
	return ret < 0 ? fallback : ret;
}

static const char *nhd_message(struct device *dev, const char *name, int *err)
{
	const char *text;

	if (!device_property_present(dev, name))
		return NULL;
	if (device_property_string_array_count(dev, name) == 1 &&
	    !device_property_read_string(dev, name, &text) && strlen(text) <= NHD_MESSAGE_MAX)
		return text;

	*err = dev_err_probe(dev, -EINVAL, "bad %s: set one string of up to %d bytes\n", name,
			     NHD_MESSAGE_MAX);
	return NULL;
}

/* The short name is that of Intel's SoC FPGA device trees. */
static u32 nhd_size(struct device *dev, const char *name, const char *alias, u32 fallback, int *err)
{
	return nhd_number(dev, device_property_present(dev, name) ? name : alias, 0, INT_MAX,
			  fallback, err);
}

static u32 nhd_time(struct device *dev, const char *name, u32 fallback, int *err)
{
	return nhd_number(dev, name, 0, NHD_TIME_MAX_MS, fallback, err);
}

/* Give a new display its size and settings. Return 0, or an error that has been logged. */
int nhd_lcd_read_properties(struct nhd_lcd *lcd)
{
	bool intel = of_device_is_compatible(lcd->dev->of_node, "newhaven,nhd-0216k3z-nsw-bbw");
	u32 columns, rows, brightest = lcd->model->max_brightness;
	struct nhd_screen *screen = &lcd->screen;
	struct device *dev = lcd->dev;
	const char *text;
	int err = 0;

	columns = nhd_size(dev, "display-width-chars", "width", lcd->model->columns, &err);
	rows = nhd_size(dev, "display-height-chars", "height", lcd->model->rows, &err);
	if (!columns || !rows || rows > NHD_ROWS_MAX ||
	    columns > NHD_BANK_CELLS / DIV_ROUND_UP(rows, 2))
		return dev_err_probe(dev, -EINVAL,
				     "impossible size %ux%u: set display-width-chars and display-height-chars within 40x2 or 20x4\n",
				     columns, rows);
	nhd_screen_init(screen, columns, rows);

	screen->contrast = nhd_number(dev, "contrast", 1, NHD_CONTRAST_MAX, screen->contrast, &err);
	screen->light.level = nhd_number(dev, "brightness", NHD_BRIGHTNESS_OFF, brightest,
					 brightest, &err);
	lcd->sender.gap_us = nhd_number(dev, "byte-gap-us", NHD_BYTE_GAP_MIN_US,
					NHD_BYTE_GAP_MAX_US, NHD_BYTE_GAP_US, &err);

	screen->charset = nhd_choice(dev, "charset", nhd_charsets, NHD_CHARSETS, NHD_CHARSET_UTF8,
				     "utf-8, utf-8-rom, latin1 or raw", &err);
	screen->dialect = nhd_choice(dev, "dialect", nhd_dialects, NHD_DIALECTS,
				     intel ? NHD_DIALECT_INTEL : NHD_DIALECT_VT100,
				     "vt100, charlcd or intel", &err);
	lcd->times.light_wake = nhd_choice(dev, "light-wake", nhd_light_wakes, NHD_WAKES,
					   NHD_WAKE_TEXT, "text or manual", &err);

	lcd->heal.heal_ms = nhd_time(dev, "heal-ms", NHD_HEAL_DEFAULT_MS, &err);
	lcd->heal.refresh_ms = nhd_time(dev, "refresh-ms", 0, &err);
	lcd->times.scroll_step_ms = nhd_time(dev, "scroll-step-ms", NHD_SCROLL_DEFAULT_MS, &err);
	lcd->times.light_timeout_ms = nhd_time(dev, "light-timeout-ms", 0, &err);

	text = nhd_message(dev, "boot-message", &err);
	if (text)
		nhd_message_first(screen, text);

	text = nhd_message(dev, "shutdown-message", &err);
	lcd->shutdown_message = kstrdup(text, GFP_KERNEL);
	return text && !lcd->shutdown_message ? -ENOMEM : err;
}
