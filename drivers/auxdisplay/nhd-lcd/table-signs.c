// SPDX-License-Identifier: GPL-2.0-only
/* Punctuation, mathematics, currencies, arrows, and what takes no cell. */

#include "table.h"

static const struct nhd_shape nhd_signs_shapes[] = {
	{ 0x005c, '/', 7,	/* backslash */
	  { 0b00000, 0b10000, 0b01000, 0b00100, 0b00010, 0b00001, 0b00000, 0b00000 } },
	{ 0x007e, '-', 5,	/* ~ */
	  { 0b00000, 0b00000, 0b01000, 0b10101, 0b00010, 0b00000, 0b00000, 0b00000 } },
	{ 0x00a1, '!', 2,	/* ¡ */
	  { 0b00000, 0b00100, 0b00000, 0b00100, 0b00100, 0b00100, 0b00100, 0b00100 } },
	{ 0x00a3, 'L', 5,	/* £ */
	  { 0b00110, 0b01001, 0b01000, 0b11110, 0b01000, 0b01000, 0b11111, 0b00000 } },
	{ 0x00ab, '<', 2,	/* « */
	  { 0b00000, 0b00101, 0b01010, 0b10100, 0b01010, 0b00101, 0b00000, 0b00000 } },
	{ 0x00b1, '+', 7,	/* ± */
	  { 0b00100, 0b00100, 0b11111, 0b00100, 0b00100, 0b00000, 0b11111, 0b00000 } },
	{ 0x00b2, '2', 2,	/* ² */
	  { 0b01100, 0b00010, 0b00100, 0b01000, 0b01110, 0b00000, 0b00000, 0b00000 } },
	{ 0x00b3, '3', 2,	/* ³ */
	  { 0b01100, 0b00010, 0b00100, 0b00010, 0b01100, 0b00000, 0b00000, 0b00000 } },
	{ 0x00bb, '>', 2,	/* » */
	  { 0b00000, 0b10100, 0b01010, 0b00101, 0b01010, 0b10100, 0b00000, 0b00000 } },
	{ 0x00bf, '?', 2,	/* ¿ */
	  { 0b00000, 0b00100, 0b00000, 0b00100, 0b01100, 0b10000, 0b10001, 0b01110 } },
	{ 0x2026, '.', 2,	/* … */
	  { 0b00000, 0b00000, 0b00000, 0b00000, 0b00000, 0b00000, 0b10101, 0b00000 } },
	{ 0x20ac, 'E', 5,	/* € */
	  { 0b00111, 0b01000, 0b11110, 0b01000, 0b11110, 0b01000, 0b00111, 0b00000 } },
	{ 0x2191, '^', 3,	/* ↑ */
	  { 0b00100, 0b01110, 0b10101, 0b00100, 0b00100, 0b00100, 0b00100, 0b00000 } },
	{ 0x2193, 'v', 3,	/* ↓ */
	  { 0b00100, 0b00100, 0b00100, 0b00100, 0b10101, 0b01110, 0b00100, 0b00000 } },
};

static const struct nhd_alias nhd_signs_plain[] = {
	{ 0x00a0, 0x00a0, { ' ' } },	/* no-break space */
	{ 0x00ad, 0x00ad, { 0 } },	/* soft hyphen */
	{ 0x00b4, 0x00b4, { '\'' } },	/* ´ */
	{ 0x00ba, 0x00ba, { 0x00b0 } },	/* º */
	{ 0x00d7, 0x00d7, { 'x' } },	/* × */
	{ 0x02bc, 0x02bc, { '\'' } },	/* ʼ */
	{ 0x034f, 0x034f, { 0 } },	/* grapheme joiner */
	{ 0x061c, 0x061c, { 0 } },	/* Arabic letter mark */
	{ 0x180b, 0x180f, { 0 } },	/* Mongolian variation selectors */
	{ 0x1dc0, 0x1dff, { 0 } },	/* more combining marks */
	{ 0x2000, 0x200a, { ' ' } },	/* spaces of set widths */
	{ 0x200b, 0x200f, { 0 } },	/* zero-width space, joiners, direction marks */
	{ 0x2010, 0x2015, { '-' } },	/* hyphens and dashes */
	{ 0x2018, 0x201b, { '\'' } },	/* ‘ ’ ‚ ‛ */
	{ 0x201c, 0x201f, { '"' } },	/* “ ” „ ‟ */
	{ 0x2022, 0x2022, { 0x00b7 } },	/* • */
	{ 0x202a, 0x202e, { 0 } },	/* direction overrides */
	{ 0x202f, 0x202f, { ' ' } },	/* narrow no-break space */
	{ 0x2032, 0x2032, { '\'' } },	/* ′ */
	{ 0x2033, 0x2033, { '"' } },	/* ″ */
	{ 0x205f, 0x205f, { ' ' } },	/* mathematical space */
	{ 0x2060, 0x206f, { 0 } },	/* word joiner, invisible operators, isolates */
	{ 0x20d0, 0x20ff, { 0 } },	/* marks that enclose a symbol */
	{ 0x2212, 0x2212, { '-' } },	/* − */
	{ 0x3000, 0x3000, { ' ' } },	/* ideographic space */
	{ 0x3099, 0x3099, { 0x309b } },
	{ 0x309a, 0x309a, { 0x309c } },
	{ 0xfe00, 0xfe0f, { 0 } },	/* variation selectors */
	{ 0xfeff, 0xfeff, { 0 } },	/* byte-order mark */
	{ 0xffe5, 0xffe5, { 0x00a5 } },	/* ￥ */
	{ 0xe0000, 0xe01ef, { 0 } },	/* tags, more variation selectors */
};

const struct nhd_family nhd_signs = {
	.shapes = NHD_TABLE(nhd_signs_shapes),
	.plain = NHD_TABLE(nhd_signs_plain),
};
