// SPDX-License-Identifier: GPL-2.0-only
/* The backlight class device. It has the display's own scale, where 1 is off. */

#include <linux/backlight.h>
#include <linux/moduleparam.h>
#include <linux/slab.h>

#include "user.h"

static bool backlight = true;
module_param(backlight, bool, 0444);
MODULE_PARM_DESC(backlight, "Register a backlight device; set to N if a desktop mistakes it for the monitor's backlight");

/* The caller holds the class's ops_lock, which serialises changes of level and blanking. */
static int nhd_backlight_apply(struct backlight_device *bd, int level, bool blanked)
{
	struct nhd_request request = { .level = level ?: NHD_BRIGHTNESS_OFF, .blanked = blanked };
	struct nhd_lcd *lcd = bl_get_data(bd);
	int ret = nhd_lcd_set(lcd, request);

	bd->props.brightness = lcd->screen.light.level;
	if (!lcd->screen.light.blanked)
		bd->props.power = NHD_BACKLIGHT_POWER_ON;
	return ret;
}

static int nhd_backlight_update(struct backlight_device *bd)
{
	return nhd_backlight_apply(bd, bd->props.brightness, backlight_is_blank(bd));
}

/*
 * Tell the backlight class that this backlight belongs to no monitor. Otherwise the
 * backlight would turn off whenever the HDMI console blanks.
 */
static nhd_backlight_bool nhd_backlight_controls_none(struct backlight_device *bd,
						      nhd_backlight_display *display)
{
	return false;
}

/*
 * With no get_brightness, actual_brightness is the chosen level even while the backlight
 * is off. systemd saves actual_brightness at shutdown, and restores it as the level.
 */
static const struct backlight_ops nhd_backlight_ops = {
	.update_status = nhd_backlight_update,
	.nhd_backlight_controls = nhd_backlight_controls_none,
};

/* Set the level through the class device, so that the two brightness attributes agree. */
int nhd_backlight_set(struct nhd_lcd *lcd, u8 level)
{
	struct backlight_device *bd = lcd->backlight;
	int ret;

	if (!bd)
		return nhd_lcd_set(lcd, (struct nhd_request) { .level = level });

	mutex_lock(&bd->ops_lock);
	ret = nhd_backlight_apply(bd, level, false);
	mutex_unlock(&bd->ops_lock);
	return ret;
}

int nhd_backlight_add(struct nhd_lcd *lcd)
{
	const struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.brightness = lcd->screen.light.level,
		.max_brightness = lcd->model->max_brightness,
	};
	char *name;

	if (!IS_ENABLED(CONFIG_BACKLIGHT_CLASS_DEVICE) || !backlight)
		return 0;

	name = devm_kasprintf(lcd->dev, GFP_KERNEL, "nhd-lcd-%s", dev_name(lcd->dev));
	if (!name)
		return -ENOMEM;

	lcd->backlight = devm_backlight_device_register(lcd->dev, name, lcd->dev, lcd,
							&nhd_backlight_ops, &props);
	return PTR_ERR_OR_ZERO(lcd->backlight);
}
