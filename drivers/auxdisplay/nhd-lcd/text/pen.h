/* SPDX-License-Identifier: GPL-2.0-only */
/* One writer's place on the screen, and the way its bytes become cells. */
#ifndef NHD_LCD_PEN_H
#define NHD_LCD_PEN_H

#include <linux/types.h>

#include "decoder.h"
#include "screen.h"

/* What happens to text after the last column */
enum nhd_margin {
	NHD_MARGIN_DROP,	/* the text is lost */
	NHD_MARGIN_WRAP,	/* the text continues in the next row, and scrolls */
	NHD_MARGIN_OVERWRITE,	/* each character replaces the one in the last column */
};

/**
 * struct nhd_place - where the next character goes
 * @x: the column; the screen's width after text has filled the row
 * @y: the row
 * @owed: the scrolls that newlines have asked for, which are delayed until more text comes
 * @last: the cell that a combining accent would join, or NHD_CELLS
 */
struct nhd_place {
	u8 x;
	u8 y;
	u8 owed;
	u8 last;
};

/**
 * struct nhd_pen - a writer
 * @at: the pen's place, which is off the screen only with NHD_MARGIN_DROP
 * @margin: what becomes of text after the last column
 * @inserts: text pushes the rest of the row to the right
 * @top: the first row that scrolls
 * @bottom: the last row that scrolls
 * @utf8: decodes the bytes
 * @undo: the state before the first byte of an unfinished UTF-8 sequence
 * @latest: the screen after the sequence's latest byte, to tell what others wrote since
 */
struct nhd_pen {
	struct nhd_place at;
	enum nhd_margin margin;
	bool inserts;
	u8 top;
	u8 bottom;
	struct nhd_decoder utf8;
	struct {
		struct nhd_place at;
		u16 cells[NHD_CELLS];
		u8 rows_owned;
	} undo;
	struct {
		u16 cells[NHD_CELLS];
		unsigned int cell_edits;
		u8 rows_owned;
	} latest;
};

void nhd_pen_init(struct nhd_pen *pen, const struct nhd_screen *screen, enum nhd_margin margin);
void nhd_pen_write(struct nhd_pen *pen, struct nhd_screen *screen, u8 byte);
void nhd_pen_put(struct nhd_pen *pen, struct nhd_screen *screen, u16 cell);
void nhd_pen_move(struct nhd_pen *pen, u8 x, u8 y);
void nhd_pen_newline(struct nhd_pen *pen, const struct nhd_screen *screen);
void nhd_pen_scroll_now(struct nhd_pen *pen, struct nhd_screen *screen);

#endif
