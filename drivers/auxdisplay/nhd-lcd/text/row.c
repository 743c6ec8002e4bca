// SPDX-License-Identifier: GPL-2.0-only
/*
 * The rows that show a line of their own, and their scrolling.
 *
 * A text that is too long and a gap form a ring. The row is a window on that ring.
 * The window waits at the start of the text, and then moves by one cell each step.
 */

#include <linux/bitops.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "row.h"

/* The number of extra steps for which the window waits at the start of the text */
#define NHD_SCROLL_WAIT	3
#define NHD_SCROLL_GAP	4

/**
 * struct nhd_span - some cells of a line that follow each other
 * @start: the first cell
 * @len: the number of cells
 * @used: the number of cells without the spaces at the end
 * @width: the number of the row's cells in which the span is shown
 */
struct nhd_span {
	unsigned int start;
	unsigned int len;
	unsigned int used;
	unsigned int width;
};

/* How a row's new line differs from its old line */
enum nhd_change {
	NHD_SAME_TEXT,
	NHD_OTHER_NUMBERS,
	NHD_OTHER_TEXT,
};

/* The number of steps after which the window repeats: 1 for a text that fits. */
static unsigned int nhd_scroll_period(unsigned int len, unsigned int width)
{
	return len > width ? NHD_SCROLL_WAIT + len + NHD_SCROLL_GAP : 1;
}

/* Fill in the @width cells of @window. */
static void nhd_scroll_window(const u16 *text, unsigned int len, unsigned int width,
			      unsigned int step, u16 *window)
{
	unsigned int at = step % nhd_scroll_period(len, width), x;

	at = at > NHD_SCROLL_WAIT ? at - NHD_SCROLL_WAIT : 0;
	for (x = 0; x < width; x++, at++) {
		if (len > width && at == len + NHD_SCROLL_GAP)
			at = 0;
		window[x] = at < len ? text[at] : ' ';
	}
}

/* The line that row @y shows, or NULL if there is none or a pen has written over the line. */
static struct nhd_line *nhd_row_line(const struct nhd_screen *screen, unsigned int y)
{
	return screen->rows_owned & BIT(y) ? screen->row[y].line : NULL;
}

/* Fill @buf with the text of row @y and a newline, and return the number of bytes. */
size_t nhd_row_read(const struct nhd_screen *screen, unsigned int y, u8 *buf, size_t room)
{
	const struct nhd_line *line = nhd_row_line(screen, y);
	size_t size = line ? min(line->size, room - 1) : 0;

	if (line)
		memcpy(buf, line->text, size);
	buf[size] = '\n';
	return size + 1;
}

/* The part of @line between a label of @label cells and a field of @field cells */
static struct nhd_span nhd_span_between(const struct nhd_line *line, unsigned int label,
					unsigned int field)
{
	struct nhd_span span = { .start = label, .len = line->len - label - field };

	span.used = span.len;
	while (span.used && line->cells[label + span.used - 1] == ' ')
		span.used--;
	return span;
}

/*
 * Return the part of row @y's line that can scroll. Usually this part is the middle.
 * If the label and the field leave no room for the middle, the whole line scrolls.
 */
static struct nhd_span nhd_row_window(const struct nhd_screen *screen, unsigned int y)
{
	const struct nhd_line *line = screen->row[y].line;
	struct nhd_span span = nhd_span_between(line, line->label, line->field);

	if (line->label + line->field + !!span.used > screen->columns)
		span = nhd_span_between(line, 0, 0);
	span.width = screen->columns - (line->len - span.len);

	/* Spaces at the end do not make a line scroll. */
	if (span.used <= span.width)
		span.len = span.used;
	return span;
}

/* Draw row @y. Without @new_text, the cells that change in the window are marked as scrolled. */
static void nhd_row_draw(struct nhd_screen *screen, unsigned int y, bool new_text)
{
	unsigned int first = nhd_screen_index(screen, 0, y), field, x;
	const struct nhd_line *line = screen->row[y].line;
	struct nhd_span span = nhd_row_window(screen, y);
	u16 *cells = nhd_screen_own_row(screen, y);
	u16 window[NHD_BANK_CELLS];

	nhd_scroll_window(line->cells + span.start, span.len, span.width, screen->row[y].step,
			  window);
	for (x = 0; x < span.width; x++)
		if (new_text || cells[span.start + x] != window[x])
			__assign_bit(first + span.start + x, screen->scrolled, !new_text);

	field = screen->columns - span.start - span.width;
	memcpy(cells, line->cells, span.start * sizeof(*cells));
	memcpy(cells + span.start, window, span.width * sizeof(*cells));
	memcpy(cells + span.start + span.width, line->cells + line->len - field,
	       field * sizeof(*cells));
}

/* The number of steps after which row @y repeats: 1 if the row does not scroll. */
static unsigned int nhd_row_period(const struct nhd_screen *screen, unsigned int y)
{
	struct nhd_span span;

	if (!nhd_row_line(screen, y))
		return 1;

	span = nhd_row_window(screen, y);
	return nhd_scroll_period(span.len, span.width);
}

/* Whether any row has more text than fits. */
bool nhd_rows_overflow(const struct nhd_screen *screen)
{
	unsigned int y;

	for (y = 0; y < screen->rows; y++)
		if (nhd_row_period(screen, y) > 1)
			return true;
	return false;
}

/* Scroll each row by one step. With @rewind, move each row back to its start. */
void nhd_rows_step(struct nhd_screen *screen, bool rewind)
{
	unsigned int y;

	for (y = 0; y < screen->rows; y++) {
		struct nhd_row *row = &screen->row[y];

		if (!nhd_row_line(screen, y))
			continue;

		row->step = rewind ? 0 : (row->step + 1) % nhd_row_period(screen, y);
		nhd_row_draw(screen, y, false);
	}
}

/*
 * Return the length of the piece at the start of @cells. A piece is one character, or
 * a run of the characters that numbers are written with, including their padding.
 * Such a run is a @number if it has a digit.
 */
static unsigned int nhd_piece_len(const u16 *cells, unsigned int len, bool *number)
{
	unsigned int n;

	*number = false;
	for (n = 0; n < len; n++) {
		if (cells[n] >= '0' && cells[n] <= '9')
			*number = true;
		else if (cells[n] < ' ' || cells[n] > ':' || !strchr(" +-.,:", cells[n]))
			break;
	}
	return n ?: 1;
}

static enum nhd_change nhd_cells_compare(const u16 *a, unsigned int a_len,
					 const u16 *b, unsigned int b_len)
{
	enum nhd_change change = NHD_SAME_TEXT;
	unsigned int i = 0, j = 0;

	while (i < a_len && j < b_len) {
		bool a_number, b_number;
		unsigned int n = nhd_piece_len(a + i, a_len - i, &a_number);
		unsigned int m = nhd_piece_len(b + j, b_len - j, &b_number);

		if (n != m || memcmp(a + i, b + j, n * sizeof(*a))) {
			if (!a_number || !b_number)
				return NHD_OTHER_TEXT;
			change = NHD_OTHER_NUMBERS;
		}
		i += n;
		j += m;
	}
	return i < a_len || j < b_len ? NHD_OTHER_TEXT : change;
}

/* Compare the middles of two lines. If both middles are blank, compare the whole lines. */
static enum nhd_change nhd_lines_compare(const struct nhd_line *a, const struct nhd_line *b)
{
	struct nhd_span in_a = nhd_span_between(a, a->label, a->field);
	struct nhd_span in_b = nhd_span_between(b, b->label, b->field);

	if (!in_a.used && !in_b.used) {
		in_a = nhd_span_between(a, 0, 0);
		in_b = nhd_span_between(b, 0, 0);
	}
	return nhd_cells_compare(a->cells + in_a.start, in_a.used,
				 b->cells + in_b.start, in_b.used);
}

/* Make row @y show @line. Return the row's old line, which the caller must free. */
struct nhd_line *nhd_row_replace(struct nhd_screen *screen, unsigned int y, struct nhd_line *line)
{
	struct nhd_row *row = &screen->row[y];
	enum nhd_change change;
	struct nhd_line *old;

	if (screen->banner)
		nhd_screen_clear(screen);

	old = nhd_row_line(screen, y);
	change = old ? nhd_lines_compare(old, line) : NHD_OTHER_TEXT;
	screen->not_utf8 |= line->not_utf8;
	swap(row->line, line);
	row->writes++;

	/*
	 * Every second, a music player writes the same title and a sensor writes a new
	 * number. If that restarted the scrolling, the line's end would never show.
	 */
	if (change == NHD_OTHER_TEXT || row->step >= nhd_row_period(screen, y))
		row->step = 0;
	nhd_row_draw(screen, y, change != NHD_SAME_TEXT && !row->step);

	/* New text restarts the backlight's timeout, even if the new part is out of view. */
	screen->new_text |= change != NHD_SAME_TEXT && (old || nhd_row_period(screen, y) > 1);
	return line;
}
