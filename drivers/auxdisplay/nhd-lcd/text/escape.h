/* SPDX-License-Identifier: GPL-2.0-only */
/* Splits a terminal's output into text, controls and whole escape sequences. */
#ifndef NHD_LCD_ESCAPE_H
#define NHD_LCD_ESCAPE_H

#include <linux/types.h>

#define NHD_ESCAPE_PARAMS	16
/* charlcd's limit of 24 bytes, less the "[L" */
#define NHD_ESCAPE_LCD_MAX	22

enum nhd_token {
	NHD_TOKEN_NONE,		/* part of a sequence, or the end of an ignored one */
	NHD_TOKEN_TEXT,
	NHD_TOKEN_CONTROL,
	NHD_TOKEN_ESC,		/* the final byte of ESC x */
	NHD_TOKEN_CHARSET,	/* the final byte of ESC ( x or ESC ) x */
	NHD_TOKEN_CSI,		/* the final byte of ESC [ ... x */
	NHD_TOKEN_LCD,		/* the last byte of ESC [ L ... */
};

enum nhd_escape_state {
	NHD_IN_TEXT,
	NHD_IN_ESC,
	NHD_IN_CSI,
	NHD_IN_STRING,	/* a string to skip, such as a window title */
	NHD_IN_PALETTE,	/* the digits of the Linux console's ESC ] P */
	NHD_IN_LCD,	/* charlcd's ESC [ L ... */
};

/**
 * struct nhd_escape - the sequence that is being read
 * @state: the kind of sequence
 * @len: the number of bytes so far, after the bytes that gave the kind
 * @opener: the byte after ESC
 * @foreign: the sequence has a byte that this terminal does not know, so it is ignored
 * @dec: the parameters start with '?'
 * @last_param: the index of the parameter that is being read
 * @param: the parameters, 0 where left out; any extra parameters go into the last entry
 * @lcd: what follows ESC[L, terminated by a NUL
 */
struct nhd_escape {
	enum nhd_escape_state state;
	unsigned int len;
	u8 opener;
	bool foreign;
	bool dec;
	u8 last_param;
	u16 param[NHD_ESCAPE_PARAMS];
	char lcd[NHD_ESCAPE_LCD_MAX + 1];
};

enum nhd_token nhd_escape_feed(struct nhd_escape *esc, u8 byte);

#endif
