/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The table of models. A bus module is loaded by the aliases of its own device
 * tables, so each file that includes this header gets a copy of the table.
 */
#ifndef NHD_LCD_MODELS_H
#define NHD_LCD_MODELS_H

#include <linux/mod_devicetable.h>

#include "core.h"

/*
 * The vendor and the part, then the members of struct nhd_model: columns, rows,
 * max_brightness, has_controller and i2c_max_hz.
 *
 * Newhaven's older displays are rated for 100 kHz, but share their names with the V3.
 * The part that ends in nsw-bbw is the name in Intel's SoC FPGA device trees.
 */
#define NHD_LCD_MODELS {								\
	NHD_MODEL("newhaven", "nhd-0216k3z",		16, 2, 8, false, 50000),	\
	NHD_MODEL("newhaven", "nhd-0216k3z-nsw-bbw",	16, 2, 8, false, 50000),	\
	NHD_MODEL("newhaven", "nhd-0220d3z",		20, 2, 8, false, 50000),	\
	NHD_MODEL("newhaven", "nhd-0420d3z",		20, 4, 8, false, 50000),	\
	NHD_MODEL("displaymodule", "dm-lcd2004-408",	20, 4, 16, true, 400000),	\
	NHD_MODEL("precisedisplay", "pcm1602ks",	16, 2, 16, true, 100000),	\
	{ }										\
}

#define NHD_MODEL(vendor, part, ...) \
	NHD_ID(part, &((const struct nhd_model){ __VA_ARGS__ }), vendor)

#define NHD_ID(part, model, vendor)	{ .compatible = vendor "," part, .data = (model) }
static const struct of_device_id nhd_lcd_of_match[] __maybe_unused = NHD_LCD_MODELS;
#undef NHD_ID

/* From here on, NHD_LCD_MODELS fills an I2C or SPI ID table, whose names have no vendor. */
#define NHD_ID(part, model, ...)	{ .name = part, .driver_data = (kernel_ulong_t)(model) }

#endif
