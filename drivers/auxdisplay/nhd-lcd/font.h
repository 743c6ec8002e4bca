/* SPDX-License-Identifier: GPL-2.0-only */
/* Bitmaps for the characters that the ROM lacks. */
#ifndef NHD_LCD_FONT_H
#define NHD_LCD_FONT_H

#include <linux/types.h>

u8 nhd_font_nearest(u16 c);
void nhd_font_draw(u16 c, u8 *rows);
u16 nhd_font_compose(u16 letter, u32 accent);

#endif
