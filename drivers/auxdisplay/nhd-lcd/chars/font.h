/* SPDX-License-Identifier: GPL-2.0-only */
/* The characters that the ROM lacks. */
#ifndef NHD_LCD_FONT_H
#define NHD_LCD_FONT_H

#include <linux/types.h>

#include "controller.h"

/**
 * struct nhd_shape - a character that needs a custom slot
 * @cell: the character
 * @stand_in: the ROM code that shows in the character's place while it has no slot
 * @need: how hard the stand-in is to read, from 0 to 9. Box drawing has 0 or 1, a letter that
 *	only loses its accent has 2, and a misleading stand-in has 9.
 * @rows: five dots each, top first
 */
struct nhd_shape {
	u16 cell;
	u8 stand_in;
	u8 need;
	u8 rows[NHD_GLYPH_ROWS];
};

bool nhd_font_shape(u16 cell, struct nhd_shape *shape);
u16 nhd_font_twin(u16 cell);
u16 nhd_font_compose(u16 cell, u32 accent);
int nhd_font_plain(u32 c, u16 *cells);

#endif
