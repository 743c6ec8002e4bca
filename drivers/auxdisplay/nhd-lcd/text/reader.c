// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds the lines in a program's output, a byte at a time, and drops the escape
 * sequences and the controls from those lines.
 *
 * All the state is in the reader, so the lines do not depend on how the output
 * is split into writes.
 */

#include <linux/bits.h>

#include "reader.h"

static void nhd_reader_begin(struct nhd_reader *reader)
{
	reader->size = 0;
	reader->divides = 0;
	reader->part_start = 0;
	reader->ended = false;
	reader->unshown = true;
}

static void nhd_reader_keep(struct nhd_reader *reader, u8 byte)
{
	size_t kept = reader->size - reader->part_start;

	if (byte == NHD_LINE_DIVIDE) {
		reader->divides++;
		reader->part_start = reader->size + 1;
	} else if (kept > reader->part_max) {
		return;
	} else if (kept == reader->part_max) {
		byte = NHD_LINE_CUT;
	}
	reader->text[reader->size++] = byte;
	reader->unshown = true;
}

/*
 * Whether a byte belongs to the line. Most controls do not. The exceptions are the tabs,
 * the number of a glyph that the user has defined, and DEL in the raw charset.
 */
static bool nhd_reader_wants(const struct nhd_reader *reader, enum nhd_token token, u8 byte,
			     enum nhd_charset charset, u8 user_glyphs)
{
	if (token != NHD_TOKEN_CONTROL)
		return token == NHD_TOKEN_TEXT;
	if (byte < NHD_GLYPHS)
		return user_glyphs & BIT(byte);
	if (byte == NHD_LINE_DIVIDE)
		return (reader->ended ? 0 : reader->divides) + 1 < reader->parts_max;
	return byte == '\t' || (byte == 0x7f && charset == NHD_CHARSET_RAW);
}

/* Whether the sequence that @byte ends erases the line (ESC[2K) or goes to its start (ESC[1G). */
static bool nhd_reader_restarts(const struct nhd_escape *esc, enum nhd_token token, u8 byte)
{
	return token == NHD_TOKEN_CSI &&
	       ((byte == 'K' && esc->param[0] == 2) || (byte == 'G' && esc->param[0] <= 1));
}

/* Take the next byte. The caller should show the line when @ended and @unshown are both set. */
void nhd_reader_feed(struct nhd_reader *reader, u8 byte, enum nhd_charset charset, u8 user_glyphs)
{
	enum nhd_token token = nhd_escape_feed(&reader->esc, byte);

	if (byte == '\n') {
		/* A sequence that was cut off must not continue into the next line. */
		reader->esc.state = NHD_IN_TEXT;
		if (!reader->begun)
			nhd_reader_begin(reader);
		reader->begun = false;
		reader->ended = true;
	} else if (byte == '\r' || nhd_reader_restarts(&reader->esc, token, byte)) {
		reader->ended = true;
	} else if (nhd_reader_wants(reader, token, byte, charset, user_glyphs)) {
		if (reader->ended)
			nhd_reader_begin(reader);
		reader->begun = true;
		nhd_reader_keep(reader, byte);
	} else if (!reader->ended && reader->size && reader->text[reader->size - 1] >= 0x80) {
		/* As on the terminal, a dropped byte ends an unfinished UTF-8 sequence. */
		nhd_reader_keep(reader, NHD_LINE_BREAK);
	}
}
