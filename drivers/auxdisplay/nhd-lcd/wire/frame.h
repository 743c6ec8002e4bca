/* SPDX-License-Identifier: GPL-2.0-only */
/* A screen in the display's own terms: ROM codes, and eight slots for the rest. */
#ifndef NHD_LCD_FRAME_H
#define NHD_LCD_FRAME_H

#include <linux/types.h>

#include "../text/screen.h"

/**
 * struct nhd_frame - the state of a display
 * @cells: the character codes, in address order
 * @glyphs: the custom slots' bitmaps
 * @needed: a bit for each slot whose bitmap matters
 * @lent: a bit for each slot that holds a character from the font
 * @cursor: the cell that the address counter points to
 * @shift: as in &struct nhd_screen, like the next three members
 * @display: 0 or 1
 * @underline: 0 or 1
 * @blink: 0 or 1
 */
struct nhd_frame {
	u8 cells[NHD_CELLS];
	u8 glyphs[NHD_GLYPHS][NHD_GLYPH_ROWS];
	u8 needed;
	u8 lent;
	u8 cursor;
	u8 shift;
	u8 display;
	u8 underline;
	u8 blink;
};

/**
 * struct nhd_slots - which characters have the slots, from one frame to the next
 * @holder: the character that each slot was last lent to, or 0
 * @in_use: a bit for each lent slot that the last frame showed
 * @cells: the last frame's characters
 */
struct nhd_slots {
	u16 holder[NHD_GLYPHS];
	u8 in_use;
	u16 cells[NHD_CELLS];
};

/* The slot that a character code shows, as a bit, or 0. Each slot has two codes. */
static inline u8 nhd_slot_bit(u8 code)
{
	return code < 2 * NHD_GLYPHS ? 1 << (code % NHD_GLYPHS) : 0;
}

void nhd_frame_render(struct nhd_frame *frame, const struct nhd_screen *screen,
		      struct nhd_slots *slots);

#endif
