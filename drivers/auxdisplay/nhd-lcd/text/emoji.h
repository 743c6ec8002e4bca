/* SPDX-License-Identifier: GPL-2.0-only */
/* Sequences of emoji that form one picture. */
#ifndef NHD_LCD_EMOJI_H
#define NHD_LCD_EMOJI_H

#include <linux/types.h>

/* What the text so far ends with */
enum nhd_emoji_state {
	NHD_EMOJI_NONE,
	NHD_EMOJI_PICTURE,
	NHD_EMOJI_JOINER,	/* a picture and a zero-width joiner */
	NHD_EMOJI_HALF_FLAG,	/* the first letter of a country's code */
};

bool nhd_emoji_joins(enum nhd_emoji_state *state, u32 c);

#endif
