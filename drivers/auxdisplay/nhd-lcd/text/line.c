// SPDX-License-Identifier: GPL-2.0-only
/*
 * A line of text for a row, from bytes to cells.
 *
 * A pen writes the bytes on a temporary screen of one row, so that the bytes mean
 * the same as on the terminal. Each cell is moved from that screen to the line as
 * soon as no later byte can change the cell.
 */

#include <linux/minmax.h>
#include <linux/string.h>

#include "line.h"
#include "pen.h"

#define NHD_ELLIPSIS	0x2026

/**
 * struct nhd_scratch - where one part of a line is written
 * @screen: one short row
 * @pen: writes on @screen
 * @surplus: how many of the line's cells do not count as characters of this
 *	part: the cells of earlier parts, and the second cell of a wide character
 */
struct nhd_scratch {
	struct nhd_screen screen;
	struct nhd_pen pen;
	unsigned int surplus;
};

/* A place between two characters of a line, as in &struct nhd_line */
struct nhd_boundary {
	unsigned int len;
	size_t size;
};

/* Move all but the last @keep cells to @line. */
static void nhd_line_take(struct nhd_line *line, struct nhd_scratch *scratch, unsigned int keep)
{
	struct nhd_place *at = &scratch->pen.at;
	int n = at->x - keep;

	if (n <= 0)
		return;

	memcpy(line->cells + line->len, scratch->screen.cells, n * sizeof(*line->cells));
	line->len += n;
	nhd_screen_slide(&scratch->screen, 0, 0, n);
	at->x -= n;
	at->last -= n;
}

static void nhd_line_add(struct nhd_line *line, struct nhd_scratch *scratch, u8 byte)
{
	struct nhd_pen *pen = &scratch->pen;
	bool continues = nhd_pen_continues(pen, byte);

	/* The last cell stays on the temporary screen, since a combining accent may follow. */
	if (!continues)
		nhd_line_take(line, scratch, 1);

	line->text[line->size++] = byte;
	nhd_pen_write(pen, &scratch->screen, byte == '\t' ? ' ' : byte);
	if (continues && !pen->utf8.missing && pen->at.x > pen->undo.at.x)
		scratch->surplus += pen->at.x - pen->undo.at.x - 1;
}

static void nhd_line_go_back(struct nhd_line *line, struct nhd_boundary to)
{
	line->len = to.len;
	line->size = to.size;
}

static void nhd_line_add_ellipsis(struct nhd_line *line, enum nhd_charset charset)
{
	const char *text = charset == NHD_CHARSET_UTF8 ? "\xe2\x80\xa6" : "...";

	line->cut = true;
	line->cells[line->len++] = NHD_ELLIPSIS;
	while (*text)
		line->text[line->size++] = *text++;
}

/* Add the part from @text up to @end. */
static void nhd_line_add_part(struct nhd_line *line, const u8 *text, const u8 *end,
			      enum nhd_charset charset, bool unfinished)
{
	struct nhd_boundary last = { line->len, line->size }, cut_at = last;
	struct nhd_scratch scratch;
	struct nhd_pen *pen = &scratch.pen;

	nhd_screen_init(&scratch.screen, NHD_LINE_SPARE, 1);
	scratch.screen.charset = charset;
	scratch.surplus = line->len;
	nhd_pen_init(pen, &scratch.screen, false);

	for (; text < end && *text != NHD_LINE_CUT; text++) {
		if (!nhd_pen_continues(pen, *text)) {
			last = (struct nhd_boundary) { line->len + pen->at.x, line->size };
			if (last.len - scratch.surplus > NHD_PART_CHARS_MAX)
				break;
			if (last.len - scratch.surplus < NHD_PART_CHARS_MAX)
				cut_at = last;
		}

		if (*text == NHD_LINE_BREAK)
			nhd_pen_end_sequence(pen);
		else
			nhd_line_add(line, &scratch, *text);
	}

	nhd_line_take(line, &scratch, 0);
	line->incomplete = unfinished && pen->utf8.missing;
	if (line->incomplete)
		nhd_line_go_back(line, last);
	else if (text == end)
		nhd_pen_end_sequence(pen);
	line->not_utf8 |= pen->not_utf8;

	if (text < end || line->len - scratch.surplus > NHD_PART_CHARS_MAX) {
		nhd_line_go_back(line, cut_at);
		nhd_line_add_ellipsis(line, charset);
	}
}

/*
 * Fill in @line, which has nhd_line_size(@size) bytes, from the @text of a
 * &struct nhd_reader. If the line is @unfinished and ends in half a UTF-8 sequence,
 * those bytes are left out. Otherwise they would show as ROM codes.
 */
void nhd_line_make(struct nhd_line *line, const u8 *text, size_t size, enum nhd_charset charset,
		   bool unfinished)
{
	const u8 *end = text + size, *divide;
	unsigned int middle = 0, field = 0;
	bool divided = false;

	line->len = 0;
	line->size = 0;
	line->cut = false;
	line->not_utf8 = false;

	while ((divide = memchr(text, NHD_LINE_DIVIDE, end - text))) {
		nhd_line_add_part(line, text, divide, charset, false);
		line->text[line->size++] = NHD_LINE_DIVIDE;
		middle = field;
		field = line->len;
		divided = true;
		text = divide + 1;
	}
	nhd_line_add_part(line, text, end, charset, unfinished);

	line->label = middle;
	line->field = divided ? line->len - field : 0;
}
