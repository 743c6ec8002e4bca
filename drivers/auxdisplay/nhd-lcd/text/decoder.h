/* SPDX-License-Identifier: GPL-2.0-only */
/* Turns written bytes into characters. */
#ifndef NHD_LCD_DECODER_H
#define NHD_LCD_DECODER_H

#include <linux/bits.h>
#include <linux/types.h>

#include "../chars/charmap.h"
#include "screen.h"

/* Why written bytes were not UTF-8. Only the two UTF-8 charsets report these. */
#define NHD_BAD_BYTE	BIT(0)	/* a byte other than 0xFE was not part of a valid sequence */
#define NHD_BAD_PREFIX	BIT(1)	/* 0xFE, with which the display's own commands start */

/* What the text so far ends with */
enum nhd_emoji_state {
	NHD_EMOJI_NONE,
	NHD_EMOJI_PICTURE,
	NHD_EMOJI_JOINER,	/* a picture and a zero-width joiner */
	NHD_EMOJI_HALF_FLAG,	/* the first letter of a country's code */
};

/**
 * struct nhd_decoder - one stream of bytes; all zero at the start
 * @c: the bits of an unfinished UTF-8 sequence
 * @taken: how many bytes of that sequence have come
 * @missing: how many bytes of that sequence have not come yet
 * @min: the lowest byte that continues the sequence
 * @max: the highest byte that continues the sequence
 * @emoji: the state of an emoji sequence
 * @not_utf8: NHD_BAD_BYTE and NHD_BAD_PREFIX, for the bytes so far that stay as ROM codes
 */
struct nhd_decoder {
	u32 c;
	u8 taken;
	u8 missing;
	u8 min;
	u8 max;
	enum nhd_emoji_state emoji;
	u8 not_utf8;
};

/**
 * struct nhd_decoded - what one byte does to the text, in this order
 * @undo: how many cells to take back: the ROM codes of the sequence that the byte completes
 * @accent: a combining accent for nhd_charmap_compose() to add to the last cell, or 0
 * @count: the number of @cells
 * @cells: the cells to add
 */
struct nhd_decoded {
	u8 undo;
	u16 accent;
	u8 count;
	u16 cells[NHD_CHARMAP_CELLS_MAX];
};

struct nhd_decoded nhd_decode(struct nhd_decoder *decoder, u8 byte, enum nhd_charset charset);
void nhd_decoder_end(struct nhd_decoder *decoder);

/* Whether @byte belongs to the unfinished UTF-8 sequence. */
static inline bool nhd_decoder_continues(const struct nhd_decoder *decoder, u8 byte)
{
	return decoder->missing && byte >= decoder->min && byte <= decoder->max;
}

#endif
