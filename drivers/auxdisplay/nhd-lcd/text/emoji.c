// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sequences of emoji that form one picture (Unicode Technical Standard 51).
 *
 * Only the first character of a sequence is shown. A keycap's frame and a flag's tags
 * need no rule here, because they never take a cell.
 */

#include "../chars/charmap.h"
#include "emoji.h"

/* Take the next character, and say whether it is part of the picture before it. */
bool nhd_emoji_joins(enum nhd_emoji_state *state, u32 c)
{
	enum nhd_emoji_state was = *state;

	switch (c) {
	case 0xfe0e ... 0xfe0f:		/* as text, as a picture */
		return true;
	case 0x200d:
		*state = was == NHD_EMOJI_NONE ? NHD_EMOJI_NONE : NHD_EMOJI_JOINER;
		return true;
	case 0x1f1e6 ... 0x1f1ff:	/* regional indicators */
		*state = was == NHD_EMOJI_HALF_FLAG ? NHD_EMOJI_PICTURE : NHD_EMOJI_HALF_FLAG;
		return was == NHD_EMOJI_HALF_FLAG;
	case 0x1f3fb ... 0x1f3ff:	/* skin tones */
		*state = NHD_EMOJI_PICTURE;
		return was != NHD_EMOJI_NONE;
	}

	/* The older emoji are scattered among the arrows and symbols. */
	if ((c >= 0x2190 && c <= 0x2bff) || (c >= NHD_EMOJI_FIRST && c <= NHD_EMOJI_LAST)) {
		*state = NHD_EMOJI_PICTURE;
		return was == NHD_EMOJI_JOINER;
	}

	*state = NHD_EMOJI_NONE;
	return false;
}
