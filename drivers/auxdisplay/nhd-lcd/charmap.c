// SPDX-License-Identifier: GPL-2.0-only
/* From Unicode to what the display can show. The ROM is the HD44780's A00. */

#include <linux/bits.h>
#include <linux/errno.h>
#include <linux/kernel.h>

#include "charmap.h"
#include "font.h"
#include "protocol.h"

#define NHD_REPLACEMENT		0xfffd

/* The ROM has the half-width katakana in Unicode's order. */
#define NHD_ROM_KANA_FIRST	0xa1
#define NHD_ROM_KANA_LAST	0xdf
#define NHD_HALF_KANA_FIRST	0xff61
#define NHD_HALF_KANA_LAST	0xff9f
#define NHD_FULL_KANA_FIRST	0x30a1
#define NHD_VOICED_MARK		0x309b
#define NHD_SEMI_VOICED_MARK	0x309c

/* A kana with a voicing mark is two characters to the ROM. */
#define NHD_VOICED		BIT(8)
#define NHD_SEMI_VOICED		BIT(9)
#define V(code)			((code) | NHD_VOICED)
#define P(code)			((code) | NHD_SEMI_VOICED)

/* The five that the ROM lacks (ヮヰヱヵヶ) borrow their modern or large forms. */
static const u16 nhd_full_kana[] = {
	0xa7, 0xb1, 0xa8, 0xb2, 0xa9, 0xb3, 0xaa, 0xb4, /* from ァ */
	0xab, 0xb5, 0xb6, V(0xb6), 0xb7, V(0xb7), 0xb8, V(0xb8), /* from ォ */
	0xb9, V(0xb9), 0xba, V(0xba), 0xbb, V(0xbb), 0xbc, V(0xbc), /* from ケ */
	0xbd, V(0xbd), 0xbe, V(0xbe), 0xbf, V(0xbf), 0xc0, V(0xc0), /* from ス */
	0xc1, V(0xc1), 0xaf, 0xc2, V(0xc2), 0xc3, V(0xc3), 0xc4, /* from チ */
	V(0xc4), 0xc5, 0xc6, 0xc7, 0xc8, 0xc9, 0xca, V(0xca), /* from ド */
	P(0xca), 0xcb, V(0xcb), P(0xcb), 0xcc, V(0xcc), P(0xcc), 0xcd, /* from パ */
	V(0xcd), P(0xcd), 0xce, V(0xce), P(0xce), 0xcf, 0xd0, 0xd1, /* from ベ */
	0xd2, 0xd3, 0xac, 0xd4, 0xad, 0xd5, 0xae, 0xd6, /* from メ */
	0xd7, 0xd8, 0xd9, 0xda, 0xdb, 0xdc, 0xdc, 0xb2, /* from ラ */
	0xb4, 0xa6, 0xdd, V(0xb3), 0xb6, 0xb9, V(0xdc), V(0xb2), /* from ヱ */
	V(0xb4), V(0xa6), 0xa5, 0xb0, /* from ヹ */
};

/* The rest of the ROM. The first entry for a code is what it reads back as. */
static const struct {
	u16 c;
	u8 code;
} nhd_rom[] = {
	{ 0x00a2, 0xec },	/* ¢ */
	{ 0x00a5, 0x5c },	/* ¥ */
	{ 0x00b0, 0xdf },	/* ° */
	{ 0x00b5, 0xe4 },	/* µ */
	{ 0x00b7, 0xa5 },	/* · */
	{ 0x00df, 0xe2 },	/* ß */
	{ 0x00e4, 0xe1 },	/* ä */
	{ 0x00f1, 0xee },	/* ñ */
	{ 0x00f6, 0xef },	/* ö */
	{ 0x00f7, 0xfd },	/* ÷ */
	{ 0x00fc, 0xf5 },	/* ü */
	{ 0x03a3, 0xf6 },	/* Σ */
	{ 0x03a9, 0xf4 },	/* Ω */
	{ 0x03b1, 0xe0 },	/* α */
	{ 0x03b2, 0xe2 },	/* β */
	{ 0x03b5, 0xe3 },	/* ε */
	{ 0x03b8, 0xf2 },	/* θ */
	{ 0x03bc, 0xe4 },	/* μ */
	{ 0x03c0, 0xf7 },	/* π */
	{ 0x03c1, 0xe6 },	/* ρ */
	{ 0x03c3, 0xe5 },	/* σ */
	{ 0x2126, 0xf4 },	/* Ω */
	{ 0x2190, 0x7f },	/* ← */
	{ 0x2192, 0x7e },	/* → */
	{ 0x2211, 0xf6 },	/* ∑ */
	{ 0x221a, 0xe8 },	/* √ */
	{ 0x221e, 0xf3 },	/* ∞ */
	{ 0x2588, 0xff },	/* █ */
	{ 0x3001, 0xa4 },	/* 、 */
	{ 0x3002, 0xa1 },	/* 。 */
	{ 0x300c, 0xa2 },	/* 「 */
	{ 0x300d, 0xa3 },	/* 」 */
	{ 0x309b, 0xde },	/* ゛ */
	{ 0x309c, 0xdf },	/* ゜ */
	{ 0x4e07, 0xfb },	/* 万 */
	{ 0x5186, 0xfc },	/* 円 */
	{ 0x5343, 0xfa },	/* 千 */
};

/* Characters that are shown as a plainer one, or with 0 take no cell. */
static const struct {
	u32 first;
	u32 last;
	u16 plain;
} nhd_plain_forms[] = {
	{ 0x00a0, 0x00a0, ' ' },	/* no-break space */
	{ 0x00ad, 0x00ad, 0 },		/* soft hyphen */
	{ 0x00b4, 0x00b4, '\'' },	/* ´ */
	{ 0x00ba, 0x00ba, 0x00b0 },	/* º */
	{ 0x00d7, 0x00d7, 'x' },	/* × */
	{ 0x02bc, 0x02bc, '\'' },	/* ʼ */
	{ 0x034f, 0x034f, 0 },		/* grapheme joiner */
	{ 0x061c, 0x061c, 0 },		/* Arabic letter mark */
	{ 0x180b, 0x180f, 0 },		/* Mongolian variation selectors */
	{ 0x2000, 0x200a, ' ' },	/* spaces of set widths */
	{ 0x200b, 0x200f, 0 },		/* zero-width space, joiners, direction marks */
	{ 0x2010, 0x2015, '-' },	/* hyphens and dashes */
	{ 0x2018, 0x201b, '\'' },	/* ‘ ’ ‚ ‛ */
	{ 0x201c, 0x201f, '"' },	/* “ ” „ ‟ */
	{ 0x2022, 0x2022, 0x00b7 },	/* • */
	{ 0x202a, 0x202e, 0 },		/* direction overrides */
	{ 0x202f, 0x202f, ' ' },	/* narrow no-break space */
	{ 0x2032, 0x2032, '\'' },	/* ′ */
	{ 0x2033, 0x2033, '"' },	/* ″ */
	{ 0x205f, 0x205f, ' ' },	/* mathematical space */
	{ 0x2060, 0x206f, 0 },		/* word joiner, invisible operators, isolates */
	{ 0x20d0, 0x20ff, 0 },		/* marks that enclose a symbol */
	{ 0x2212, 0x2212, '-' },	/* − */
	{ 0x3000, 0x3000, ' ' },	/* ideographic space */
	{ 0x3099, 0x3099, NHD_VOICED_MARK },
	{ 0x309a, 0x309a, NHD_SEMI_VOICED_MARK },
	{ 0xfe00, 0xfe0f, 0 },		/* variation selectors */
	{ 0xfeff, 0xfeff, 0 },		/* byte-order mark */
	{ 0xffe5, 0xffe5, 0x00a5 },	/* ￥ */
	{ 0xe0000, 0xe01ef, 0 },	/* tags, more variation selectors */
};

static u32 nhd_plain_form(u32 c)
{
	int i;

	/* Full-width ASCII */
	if (c >= 0xff01 && c <= 0xff5e)
		return c - 0xff01 + '!';

	for (i = 0; i < ARRAY_SIZE(nhd_plain_forms) && c >= nhd_plain_forms[i].first; i++)
		if (c <= nhd_plain_forms[i].last)
			return nhd_plain_forms[i].plain;
	return c;
}

static u16 nhd_kana(u32 c)
{
	c -= NHD_FULL_KANA_FIRST;
	return c < ARRAY_SIZE(nhd_full_kana) ? nhd_full_kana[c] : 0;
}

static u16 nhd_half_kana(u8 code)
{
	return code - NHD_ROM_KANA_FIRST + NHD_HALF_KANA_FIRST;
}

/* The full-width kana, without a mark, that a ROM code shows. */
static u16 nhd_unvoiced_kana(u8 code)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(nhd_full_kana); i++)
		if (nhd_full_kana[i] == code)
			return NHD_FULL_KANA_FIRST + i;
	return nhd_half_kana(code);
}

static bool nhd_rom_is_ascii(u16 c)
{
	return c >= ' ' && c < '~' && c != '\\';
}

/* The ROM code that shows a cell, never NHD_PREFIX, or -ENOENT. */
int nhd_charmap_rom(u16 cell)
{
	int i;

	if (nhd_rom_is_ascii(cell))
		return cell;
	/* The ROM's glyph at the prefix is blank too. */
	if (nhd_cell_is_raw(cell))
		return cell == nhd_raw_cell(NHD_PREFIX) ? ' ' : cell & 0xff;
	if (cell >= NHD_HALF_KANA_FIRST && cell <= NHD_HALF_KANA_LAST)
		return cell - NHD_HALF_KANA_FIRST + NHD_ROM_KANA_FIRST;
	if (nhd_kana(cell))
		return nhd_kana(cell) & 0xff;

	for (i = 0; i < ARRAY_SIZE(nhd_rom); i++)
		if (nhd_rom[i].c == cell)
			return nhd_rom[i].code;
	return -ENOENT;
}

bool nhd_charmap_is_accent(u32 c)
{
	return c >= 0x0300 && c <= 0x036f && nhd_plain_form(c);
}

/* What a cell becomes when a combining accent follows it. */
u16 nhd_charmap_compose(u16 cell, u32 accent)
{
	return nhd_font_compose(cell, accent) ?: '?';
}

/* Store the cells that a character takes, and return how many: 0, 1 or 2. */
unsigned int nhd_charmap_cells(u32 c, u16 *cells)
{
	u16 kana;

	/* Controls that come this far mean the user's glyphs and the ROM's ←. */
	if (c < ' ' || c == 0x7f) {
		cells[0] = nhd_raw_cell(c);
		return 1;
	}

	c = nhd_plain_form(c);
	if (!c)
		return 0;

	kana = nhd_kana(c);
	if (kana & (NHD_VOICED | NHD_SEMI_VOICED)) {
		cells[0] = nhd_unvoiced_kana(kana);
		cells[1] = kana & NHD_VOICED ? NHD_VOICED_MARK : NHD_SEMI_VOICED_MARK;
		return 2;
	}

	cells[0] = c <= U16_MAX && (nhd_charmap_rom(c) >= 0 || nhd_font_nearest(c)) ? c : '?';
	return 1;
}

/* The code point that a cell reads back as. */
u16 nhd_charmap_unicode(u16 cell)
{
	u8 code = cell;
	int i;

	if (!nhd_cell_is_raw(cell))
		return cell;
	if (nhd_rom_is_ascii(code))
		return code;

	for (i = 0; i < ARRAY_SIZE(nhd_rom); i++)
		if (nhd_rom[i].code == code)
			return nhd_rom[i].c;

	if (code >= NHD_ROM_KANA_FIRST && code <= NHD_ROM_KANA_LAST)
		return nhd_half_kana(code);
	/* The user's glyphs and a few ROM characters have no name. */
	if (code < 2 * NHD_GLYPHS || (code > NHD_ROM_KANA_LAST && code != NHD_PREFIX))
		return NHD_REPLACEMENT;
	return ' ';
}
