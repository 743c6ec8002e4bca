/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * From Unicode to what the display can show.
 *
 * A cell holds a code point that the ROM or the font has, or a ROM code that the writer
 * gave directly. Such ROM codes are stored among the surrogates, which no text can
 * contain. The code points of emoji do not fit in 16 bits, so they are stored in the
 * private use area.
 */
#ifndef NHD_LCD_CHARMAP_H
#define NHD_LCD_CHARMAP_H

#include <linux/types.h>

#define NHD_CELL_RAW		0xd800
#define NHD_CELL_EMOJI		0xe000
#define NHD_CHARMAP_CELLS_MAX	2

#define NHD_EMOJI_FIRST		0x1f000
#define NHD_EMOJI_LAST		0x1faff
#define NHD_EMOJI(c)		((c) - NHD_EMOJI_FIRST + NHD_CELL_EMOJI)

static inline u16 nhd_raw_cell(u8 code)
{
	return NHD_CELL_RAW | code;
}

static inline bool nhd_cell_is_raw(u16 cell)
{
	return (cell & 0xff00) == NHD_CELL_RAW;
}

static inline bool nhd_cell_is_emoji(u16 cell)
{
	return cell >= NHD_CELL_EMOJI && cell <= NHD_EMOJI(NHD_EMOJI_LAST);
}

bool nhd_charmap_is_accent(u32 c);
u16 nhd_charmap_compose(u16 cell, u32 accent);
unsigned int nhd_charmap_cells(u32 c, u16 *cells);
int nhd_charmap_rom(u16 cell);
u32 nhd_charmap_unicode(u16 cell);

#endif
