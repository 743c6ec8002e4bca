// SPDX-License-Identifier: GPL-2.0-only
/*
 * A pen: one writer's place on the screen, and the way its bytes become cells.
 *
 * A byte that is not part of valid UTF-8 must show as its ROM character, even if it is
 * the last byte written, and a pen cannot know whether more bytes will come. So each byte
 * of a UTF-8 sequence is written as a ROM code at once. The byte that completes the
 * sequence undoes those writes, and writes the character.
 */

#include <linux/string.h>

#include "../chars/charmap.h"
#include "pen.h"

#define NHD_UTF8_NEXT_MIN	0x80
#define NHD_UTF8_NEXT_MAX	0xbf

void nhd_pen_init(struct nhd_pen *pen, const struct nhd_screen *screen, bool wraps)
{
	*pen = (struct nhd_pen) {
		.at.last = NHD_CELLS,
		.margin = wraps ? NHD_MARGIN_WRAP : NHD_MARGIN_DROP,
		.bottom = screen->rows - 1,
	};
}

void nhd_pen_move(struct nhd_pen *pen, u8 x, u8 y)
{
	nhd_pen_end_sequence(pen);
	pen->at.x = x;
	pen->at.y = y;
	pen->at.last = NHD_CELLS;
	pen->at.emoji = NHD_EMOJI_NONE;
}

/* Go down a row. In the bottom row, delay the scroll until more text comes. */
void nhd_pen_newline(struct nhd_pen *pen, const struct nhd_screen *screen)
{
	if (pen->at.y == pen->bottom) {
		if (pen->at.owed <= pen->bottom - pen->top)
			pen->at.owed++;
	} else if (pen->at.y < screen->rows - 1) {
		pen->at.y++;
	}
}

void nhd_pen_scroll_now(struct nhd_pen *pen, struct nhd_screen *screen)
{
	nhd_screen_scroll(screen, pen->top, pen->bottom, pen->at.owed);
	pen->at.owed = 0;
}

void nhd_pen_put(struct nhd_pen *pen, struct nhd_screen *screen, u16 cell)
{
	struct nhd_place *at = &pen->at;

	if (at->x == screen->columns && pen->margin == NHD_MARGIN_WRAP) {
		at->x = 0;
		nhd_pen_newline(pen, screen);
	} else if (at->x == screen->columns && pen->margin == NHD_MARGIN_OVERWRITE) {
		at->x--;
	}
	if (at->owed)
		nhd_pen_scroll_now(pen, screen);

	at->last = NHD_CELLS;
	at->emoji = NHD_EMOJI_NONE;
	if (at->x >= screen->columns)
		return;

	if (at->y < screen->rows) {
		if (pen->inserts)
			nhd_screen_slide(screen, at->x, at->y, -1);
		at->last = nhd_screen_index(screen, at->x, at->y);
		nhd_screen_set(screen, at->last, cell);
	}
	at->x++;
}

static void nhd_pen_character(struct nhd_pen *pen, struct nhd_screen *screen, u32 c)
{
	enum nhd_emoji_state emoji = pen->at.emoji;
	u16 cells[NHD_CHARMAP_CELLS_MAX];
	unsigned int i, n;
	u8 last = pen->at.last;

	if (nhd_charmap_is_accent(c)) {
		if (last < NHD_CELLS)
			nhd_screen_set(screen, last, nhd_charmap_compose(screen->cells[last], c));
		return;
	}

	n = nhd_emoji_joins(&emoji, c) ? 0 : nhd_charmap_cells(c, cells);
	for (i = 0; i < n; i++)
		nhd_pen_put(pen, screen, cells[i]);
	pen->at.emoji = emoji;
}

static void nhd_pen_provisional(struct nhd_pen *pen, struct nhd_screen *screen, u8 byte)
{
	nhd_pen_put(pen, screen, nhd_raw_cell(byte));
	memcpy(pen->latest.cells, screen->cells, sizeof(screen->cells));
	pen->latest.cell_edits = screen->cell_edits;
	pen->latest.rows_owned = screen->rows_owned;
}

/* Copy what other writers have written since the last byte, so that the undo keeps it. */
static void nhd_pen_spare_others(struct nhd_pen *pen, const struct nhd_screen *screen)
{
	u8 rows = pen->latest.rows_owned ^ screen->rows_owned;
	int i;

	if (pen->latest.cell_edits == screen->cell_edits)
		return;

	pen->undo.rows_owned = (pen->undo.rows_owned & ~rows) | (screen->rows_owned & rows);
	for (i = 0; i < NHD_CELLS; i++)
		if (screen->cells[i] != pen->latest.cells[i])
			pen->undo.cells[i] = screen->cells[i];
}

static void nhd_pen_undo(struct nhd_pen *pen, struct nhd_screen *screen)
{
	memcpy(screen->cells, pen->undo.cells, sizeof(screen->cells));
	screen->cell_edits++;
	screen->rows_owned = pen->undo.rows_owned;
	pen->at = pen->undo.at;
}

/* The second byte's range rules out overlong forms, surrogates and what is past U+10FFFF. */
static void nhd_pen_begin_sequence(struct nhd_pen *pen, struct nhd_screen *screen, u8 byte)
{
	pen->utf8.missing = byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3;
	pen->utf8.c = byte & (0x3f >> pen->utf8.missing);
	pen->utf8.min = byte == 0xe0 ? 0xa0 : byte == 0xf0 ? 0x90 : NHD_UTF8_NEXT_MIN;
	pen->utf8.max = byte == 0xed ? 0x9f : byte == 0xf4 ? 0x8f : NHD_UTF8_NEXT_MAX;

	pen->undo.at = pen->at;
	pen->undo.rows_owned = screen->rows_owned;
	memcpy(pen->undo.cells, screen->cells, sizeof(screen->cells));
	nhd_pen_provisional(pen, screen, byte);
}

static void nhd_pen_continue_sequence(struct nhd_pen *pen, struct nhd_screen *screen, u8 byte)
{
	pen->utf8.c = pen->utf8.c << 6 | (byte & 0x3f);
	pen->utf8.min = NHD_UTF8_NEXT_MIN;
	pen->utf8.max = NHD_UTF8_NEXT_MAX;

	nhd_pen_spare_others(pen, screen);
	if (--pen->utf8.missing) {
		nhd_pen_provisional(pen, screen, byte);
	} else {
		nhd_pen_undo(pen, screen);
		nhd_pen_character(pen, screen, pen->utf8.c);
	}
}

/* Take one byte of text. This can move the pen back, or by two cells. */
void nhd_pen_write(struct nhd_pen *pen, struct nhd_screen *screen, u8 byte)
{
	bool utf8 = screen->charset == NHD_CHARSET_UTF8 || screen->charset == NHD_CHARSET_UTF8_ROM;

	if (utf8 && nhd_pen_continues(pen, byte)) {
		nhd_pen_continue_sequence(pen, screen, byte);
		return;
	}

	nhd_pen_end_sequence(pen);
	if (utf8 && byte >= 0xc2 && byte <= 0xf4) {
		nhd_pen_begin_sequence(pen, screen, byte);
	} else if (utf8 ? byte < 0x80 : screen->charset == NHD_CHARSET_LATIN1) {
		nhd_pen_character(pen, screen, byte);
	} else {
		pen->not_utf8 |= utf8;
		nhd_pen_put(pen, screen, byte == ' ' ? ' ' : nhd_raw_cell(byte));
	}
}
