// SPDX-License-Identifier: GPL-2.0-only
/* A display's properties in the device tree, and their defaults. */

#include <linux/err.h>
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

/* Return a property's value, @fallback if it is absent, or -EINVAL if it is out of range. */
static int nhd_property(struct device *dev, const char *name, u32 min, u32 max, u32 fallback)
{
	u32 value;

	if (!device_property_present(dev, name))
		return fallback;
	if (device_property_count_u32(dev, name) != 1 ||
	    device_property_read_u32(dev, name, &value) || value < min || value > max)
		return dev_err_probe(dev, -EINVAL, "bad %s: set a number from %u to %u\n",
				     name, min, max);
	return value;
}

/* Return the index of a string property among @words, @fallback if it is absent, or -EINVAL. */
static int nhd_choice(struct device *dev, const char *name, const char * const *words, size_t n,
		      int fallback, const char *choices)
{
	const char *value;
	int ret;

	if (!device_property_present(dev, name))
		return fallback;

	ret = device_property_read_string(dev, name, &value);
	if (!ret)
		ret = __sysfs_match_string(words, n, value);
	return ret < 0 ? dev_err_probe(dev, -EINVAL, "bad %s: set %s\n", name, choices) : ret;
}

static int nhd_dimension(struct device *dev, const char *name, const char *alias, u32 fallback)
{
	return nhd_property(dev, device_property_present(dev, name) ? name : alias, 0, INT_MAX,
			    fallback);
}

static int nhd_lcd_read_size(struct nhd_lcd *lcd)
{
	struct device *dev = lcd->dev;
	int columns, rows;

	/* The short names are those of Intel's SoC FPGA device trees. */
	columns = nhd_dimension(dev, "display-width-chars", "width", lcd->model->columns);
	if (columns < 0)
		return columns;
	rows = nhd_dimension(dev, "display-height-chars", "height", lcd->model->rows);
	if (rows < 0)
		return rows;

	if (!nhd_screen_size_valid(columns, rows))
		return dev_err_probe(dev, -EINVAL,
				     "impossible size %dx%d: set display-width-chars and display-height-chars within 40x2 or 20x4\n",
				     columns, rows);

	nhd_screen_init(&lcd->screen, columns, rows);
	return 0;
}

static int nhd_lcd_read_settings(struct nhd_lcd *lcd)
{
	bool intel = of_device_is_compatible(lcd->dev->of_node, "newhaven,nhd-0216k3z-nsw-bbw");
	u8 brightest = lcd->model->max_brightness;
	struct device *dev = lcd->dev;
	int ret;

	ret = nhd_property(dev, "contrast", 1, NHD_CONTRAST_MAX, NHD_CONTRAST_DEFAULT);
	if (ret < 0)
		return ret;
	lcd->screen.contrast = ret;

	ret = nhd_property(dev, "brightness", NHD_BRIGHTNESS_OFF, brightest, brightest);
	if (ret < 0)
		return ret;
	lcd->screen.light.level = ret;

	ret = nhd_property(dev, "byte-gap-us", NHD_BYTE_GAP_MIN_US, NHD_BYTE_GAP_MAX_US,
			   NHD_BYTE_GAP_US);
	if (ret < 0)
		return ret;
	lcd->sender.gap_us = ret;

	ret = nhd_choice(dev, "charset", nhd_charsets, NHD_CHARSETS, NHD_CHARSET_UTF8,
			 "utf-8, utf-8-rom, latin1 or raw");
	if (ret < 0)
		return ret;
	lcd->screen.charset = ret;

	ret = nhd_choice(dev, "dialect", nhd_dialects, NHD_DIALECTS,
			 intel ? NHD_DIALECT_INTEL : NHD_DIALECT_VT100, "vt100, charlcd or intel");
	if (ret < 0)
		return ret;
	lcd->screen.dialect = ret;

	ret = nhd_choice(dev, "light-wake", nhd_light_wakes, NHD_WAKES, NHD_WAKE_TEXT,
			 "text or manual");
	if (ret < 0)
		return ret;
	lcd->times.light_wake = ret;
	return 0;
}

static int nhd_lcd_read_times(struct nhd_lcd *lcd)
{
	const struct {
		const char *name;
		u32 fallback;
		u32 *ms;
	} times[] = {
		{ "heal-ms", NHD_HEAL_DEFAULT_MS, &lcd->heal.heal_ms },
		{ "refresh-ms", 0, &lcd->heal.refresh_ms },
		{ "scroll-step-ms", NHD_SCROLL_DEFAULT_MS, &lcd->times.scroll_step_ms },
		{ "light-timeout-ms", 0, &lcd->times.light_timeout_ms },
	};
	int i, ret;

	for (i = 0; i < ARRAY_SIZE(times); i++) {
		ret = nhd_property(lcd->dev, times[i].name, 0, NHD_TIME_MAX_MS, times[i].fallback);
		if (ret < 0)
			return ret;
		*times[i].ms = ret;
	}
	return 0;
}

/* Return a message's property, NULL if it is absent, or ERR_PTR(-EINVAL). */
static const char *nhd_message_property(struct device *dev, const char *name)
{
	const char *text;

	if (!device_property_present(dev, name))
		return NULL;
	if (device_property_string_array_count(dev, name) != 1 ||
	    device_property_read_string(dev, name, &text) || strlen(text) > NHD_MESSAGE_MAX) {
		dev_err(dev, "bad %s: set one string of up to %d bytes\n", name, NHD_MESSAGE_MAX);
		return ERR_PTR(-EINVAL);
	}
	return text;
}

static int nhd_lcd_read_messages(struct nhd_lcd *lcd)
{
	const char *text = nhd_message_property(lcd->dev, "boot-message");

	if (IS_ERR(text))
		return PTR_ERR(text);
	if (text)
		nhd_message_first(&lcd->screen, text);

	text = nhd_message_property(lcd->dev, "shutdown-message");
	if (IS_ERR(text))
		return PTR_ERR(text);
	lcd->shutdown_message = kstrdup(text, GFP_KERNEL);
	return text && !lcd->shutdown_message ? -ENOMEM : 0;
}

/* Give a new display its size and settings. Return 0, or an error that has been logged. */
int nhd_lcd_read_properties(struct nhd_lcd *lcd)
{
	int ret;

	ret = nhd_lcd_read_size(lcd);
	if (ret)
		return ret;

	ret = nhd_lcd_read_settings(lcd);
	if (ret)
		return ret;

	ret = nhd_lcd_read_times(lcd);
	if (ret)
		return ret;

	return nhd_lcd_read_messages(lcd);
}
