// SPDX-License-Identifier: GPL-2.0-only
/* Bitmaps for the characters that the ROM lacks: 8 rows of 5 dots, top first. */

#include <linux/bits.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "font.h"
#include "protocol.h"

#define NHD_GLYPH_COLUMNS	5
#define NHD_ACCENT_ROWS		2
#define NHD_BASE_ROWS		(NHD_GLYPH_ROWS - NHD_ACCENT_ROWS)

/* ▁ to ▇ rise in eighths, and ▉ to ▏ narrow in eighths. Between them is █. */
#define NHD_FULL_BLOCK		0x2588
#define NHD_ROM_FULL_BLOCK	0xff

/* The accented letters in Unicode's order, each as its base over its accent's key. */
static const struct nhd_letters {
	u16 first;
	const char *bases;
	const char *accents;
} nhd_letters[] = {
	{ 0x00c0,
	/* ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞß */
	  "AAAAAA CEEEEIIII NOOOOO  UUUUY  ",
	  "`'^~:o ,`'^:`'^: ~`'^~:  `'^:'  " },
	{ 0x00e0,
	/* àáâãäåæçèéêëìíîïðñòóôõö÷øùúûüýþÿ */
	  "aaaaaa ceeeeiiii nooooo  uuuuy y",
	  "`'^~:o ,`'^:`'^: ~`'^~:  `'^:' :" },
	{ 0x0100,
	/* ĀāĂăĄąĆćĈĉĊċČčĎďĐđĒēĔĕĖėĘęĚěĜĝĞğ */
	  "AaAaAaCcCcCcCcDd  EeEeEeEeEeGgGg",
	  "--uu;;''^^..vvvv  --uu..;;vv^^uu" },
	{ 0x0120,
	/* ĠġĢģĤĥĦħĨĩĪīĬĭĮįİıĲĳĴĵĶķĸĹĺĻļĽľĿ */
	  "GgGgHh  IiIiIiIiI   JjKk LlLlLl ",
	  "..,,^^  ~~--uu;;.   ^^,, '',,vv " },
	{ 0x0140,
	/* ŀŁłŃńŅņŇňŉŊŋŌōŎŏŐőŒœŔŕŖŗŘřŚśŜŝŞş */
	  "   NnNnNn   OoOoOo  RrRrRrSsSsSs",
	  "   '',,vv   --uu==  '',,vv''^^,," },
	{ 0x0160,
	/* ŠšŢţŤťŦŧŨũŪūŬŭŮůŰűŲųŴŵŶŷŸŹźŻżŽžſ */
	  "SsTtTt  UuUuUuUuUuUuWwYyYZzZzZz ",
	  "vv,,vv  ~~--uuoo==;;^^^^:''..vv " },
	{ 0x0218,
	/* ȘșȚț */
	  "SsTt",
	  "!!!!" },
};

static const struct nhd_accent {
	char key;
	u16 combining;
	u8 above[NHD_ACCENT_ROWS];
	u8 below;
} nhd_accents[] = {
	{ '`',  0x0300, { 0b01000, 0b00100 } },
	{ '\'', 0x0301, { 0b00010, 0b00100 } },
	{ '^',  0x0302, { 0b00100, 0b01010 } },
	{ '~',  0x0303, { 0b01101, 0b10010 } },
	{ '-',  0x0304, { 0b01110, 0b00000 } },
	{ 'u',  0x0306, { 0b01001, 0b00110 } },
	{ '.',  0x0307, { 0b00100, 0b00000 } },
	{ ':',  0x0308, { 0b01010, 0b00000 } },
	{ 'o',  0x030a, { 0b01110, 0b01010 } },
	{ '=',  0x030b, { 0b00101, 0b01010 } },
	{ 'v',  0x030c, { 0b01010, 0b00100 } },
	{ '!',  0x0326, .below = 0b00100 },
	{ ',',  0x0327, .below = 0b01100 },
	{ ';',  0x0328, .below = 0b00011 },
};

/*
 * Under an accent, a capital takes the cursor's row too: five rows would not
 * tell Š from š. The i and the j start low, or the accent would join the stem.
 */
static const struct nhd_base {
	char letter;
	u8 rows[NHD_BASE_ROWS];
} nhd_bases[] = {
	{ 'A', { 0b01110, 0b10001, 0b10001, 0b11111, 0b10001, 0b10001 } },
	{ 'C', { 0b01111, 0b10000, 0b10000, 0b10000, 0b10000, 0b01111 } },
	{ 'D', { 0b11110, 0b10001, 0b10001, 0b10001, 0b10001, 0b11110 } },
	{ 'E', { 0b11111, 0b10000, 0b11110, 0b10000, 0b10000, 0b11111 } },
	{ 'G', { 0b01111, 0b10000, 0b10011, 0b10001, 0b10001, 0b01111 } },
	{ 'H', { 0b10001, 0b10001, 0b11111, 0b10001, 0b10001, 0b10001 } },
	{ 'I', { 0b01110, 0b00100, 0b00100, 0b00100, 0b00100, 0b01110 } },
	{ 'J', { 0b00111, 0b00010, 0b00010, 0b00010, 0b10010, 0b01100 } },
	{ 'K', { 0b10001, 0b10010, 0b11100, 0b10100, 0b10010, 0b10001 } },
	{ 'L', { 0b10000, 0b10000, 0b10000, 0b10000, 0b10000, 0b11111 } },
	{ 'N', { 0b10001, 0b11001, 0b10101, 0b10011, 0b10001, 0b10001 } },
	{ 'O', { 0b01110, 0b10001, 0b10001, 0b10001, 0b10001, 0b01110 } },
	{ 'R', { 0b11110, 0b10001, 0b10001, 0b11110, 0b10010, 0b10001 } },
	{ 'S', { 0b01111, 0b10000, 0b01110, 0b00001, 0b00001, 0b11110 } },
	{ 'T', { 0b11111, 0b00100, 0b00100, 0b00100, 0b00100, 0b00100 } },
	{ 'U', { 0b10001, 0b10001, 0b10001, 0b10001, 0b10001, 0b01110 } },
	{ 'W', { 0b10001, 0b10001, 0b10101, 0b10101, 0b11011, 0b10001 } },
	{ 'Y', { 0b10001, 0b10001, 0b01010, 0b00100, 0b00100, 0b00100 } },
	{ 'Z', { 0b11111, 0b00010, 0b00100, 0b01000, 0b10000, 0b11111 } },
	{ 'a', { 0b01110, 0b00001, 0b01111, 0b10001, 0b01111, 0b00000 } },
	{ 'c', { 0b01110, 0b10000, 0b10000, 0b10001, 0b01110, 0b00000 } },
	{ 'e', { 0b01110, 0b10001, 0b11111, 0b10000, 0b01110, 0b00000 } },
	{ 'g', { 0b01111, 0b10001, 0b10001, 0b01111, 0b00001, 0b01110 } },
	{ 'h', { 0b10000, 0b10000, 0b11110, 0b10001, 0b10001, 0b00000 } },
	{ 'i', { 0b00000, 0b01100, 0b00100, 0b00100, 0b01110, 0b00000 } },
	{ 'j', { 0b00000, 0b00110, 0b00010, 0b00010, 0b10010, 0b01100 } },
	{ 'k', { 0b10000, 0b10010, 0b10100, 0b11000, 0b10100, 0b10010 } },
	{ 'l', { 0b01100, 0b00100, 0b00100, 0b00100, 0b00100, 0b01110 } },
	{ 'n', { 0b10110, 0b11001, 0b10001, 0b10001, 0b10001, 0b00000 } },
	{ 'o', { 0b01110, 0b10001, 0b10001, 0b10001, 0b01110, 0b00000 } },
	{ 'r', { 0b10110, 0b11001, 0b10000, 0b10000, 0b10000, 0b00000 } },
	{ 's', { 0b01110, 0b10000, 0b01110, 0b00001, 0b11110, 0b00000 } },
	{ 't', { 0b01000, 0b11100, 0b01000, 0b01000, 0b01001, 0b00110 } },
	{ 'u', { 0b10001, 0b10001, 0b10001, 0b10011, 0b01101, 0b00000 } },
	{ 'w', { 0b10001, 0b10001, 0b10101, 0b10101, 0b01010, 0b00000 } },
	{ 'y', { 0b10001, 0b10001, 0b10001, 0b01111, 0b00001, 0b01110 } },
	{ 'z', { 0b11111, 0b00010, 0b00100, 0b01000, 0b11111, 0b00000 } },
};

/* What is no letter with an accent, or looks wrong when drawn as one. */
static const struct nhd_shape {
	u16 c;
	char nearest;
	u8 rows[NHD_GLYPH_ROWS];
} nhd_shapes[] = {
	{ 0x005c, '/',	/* backslash */
	  { 0b00000, 0b10000, 0b01000, 0b00100, 0b00010, 0b00001, 0b00000, 0b00000 } },
	{ 0x007e, '-',	/* ~ */
	  { 0b00000, 0b00000, 0b01000, 0b10101, 0b00010, 0b00000, 0b00000, 0b00000 } },
	{ 0x00a1, '!',	/* ¡ */
	  { 0b00000, 0b00100, 0b00000, 0b00100, 0b00100, 0b00100, 0b00100, 0b00100 } },
	{ 0x00a3, 'L',	/* £ */
	  { 0b00110, 0b01001, 0b01000, 0b11110, 0b01000, 0b01000, 0b11111, 0b00000 } },
	{ 0x00ab, '<',	/* « */
	  { 0b00000, 0b00101, 0b01010, 0b10100, 0b01010, 0b00101, 0b00000, 0b00000 } },
	{ 0x00b1, '+',	/* ± */
	  { 0b00100, 0b00100, 0b11111, 0b00100, 0b00100, 0b00000, 0b11111, 0b00000 } },
	{ 0x00b2, '2',	/* ² */
	  { 0b01100, 0b00010, 0b00100, 0b01000, 0b01110, 0b00000, 0b00000, 0b00000 } },
	{ 0x00b3, '3',	/* ³ */
	  { 0b01100, 0b00010, 0b00100, 0b00010, 0b01100, 0b00000, 0b00000, 0b00000 } },
	{ 0x00bb, '>',	/* » */
	  { 0b00000, 0b10100, 0b01010, 0b00101, 0b01010, 0b10100, 0b00000, 0b00000 } },
	{ 0x00bf, '?',	/* ¿ */
	  { 0b00000, 0b00100, 0b00000, 0b00100, 0b01100, 0b10000, 0b10001, 0b01110 } },
	{ 0x00c6, 'A',	/* Æ */
	  { 0b01111, 0b10100, 0b10100, 0b11111, 0b10100, 0b10100, 0b10111, 0b00000 } },
	{ 0x00d0, 'D',	/* Ð */
	  { 0b01110, 0b01001, 0b01001, 0b11101, 0b01001, 0b01001, 0b01110, 0b00000 } },
	{ 0x00d8, 'O',	/* Ø */
	  { 0b01101, 0b10010, 0b10101, 0b10101, 0b10101, 0b01001, 0b10110, 0b00000 } },
	{ 0x00de, 'P',	/* Þ */
	  { 0b10000, 0b11110, 0b10001, 0b10001, 0b10001, 0b11110, 0b10000, 0b00000 } },
	{ 0x00e6, 'a',	/* æ */
	  { 0b00000, 0b00000, 0b11010, 0b00101, 0b01111, 0b10100, 0b01011, 0b00000 } },
	{ 0x00f0, 'd',	/* ð */
	  { 0b01010, 0b00100, 0b01010, 0b01111, 0b10001, 0b10001, 0b01110, 0b00000 } },
	{ 0x00f8, 'o',	/* ø */
	  { 0b00000, 0b00001, 0b01110, 0b10011, 0b10101, 0b11001, 0b01110, 0b10000 } },
	{ 0x00fe, 'p',	/* þ */
	  { 0b10000, 0b10000, 0b11110, 0b10001, 0b10001, 0b11110, 0b10000, 0b10000 } },
	{ 0x010f, 'd',	/* ď */
	  { 0b00101, 0b00101, 0b01100, 0b10100, 0b10100, 0b10100, 0b01100, 0b00000 } },
	{ 0x0110, 'D',	/* Đ */
	  { 0b01110, 0b01001, 0b01001, 0b11101, 0b01001, 0b01001, 0b01110, 0b00000 } },
	{ 0x0111, 'd',	/* đ */
	  { 0b00010, 0b00111, 0b00010, 0b01110, 0b10010, 0b10010, 0b01110, 0b00000 } },
	{ 0x0123, 'g',	/* ģ */
	  { 0b00110, 0b00100, 0b01111, 0b10001, 0b10001, 0b01111, 0b00001, 0b01110 } },
	{ 0x0126, 'H',	/* Ħ */
	  { 0b01010, 0b11111, 0b01010, 0b01110, 0b01010, 0b01010, 0b01010, 0b00000 } },
	{ 0x0127, 'h',	/* ħ */
	  { 0b01000, 0b11100, 0b01000, 0b01110, 0b01001, 0b01001, 0b01001, 0b00000 } },
	{ 0x012f, 'i',	/* į */
	  { 0b00100, 0b00000, 0b01100, 0b00100, 0b00100, 0b00100, 0b01110, 0b00011 } },
	{ 0x0131, 'i',	/* ı */
	  { 0b00000, 0b00000, 0b01100, 0b00100, 0b00100, 0b00100, 0b01110, 0b00000 } },
	{ 0x0132, 'Y',	/* Ĳ */
	  { 0b10001, 0b10001, 0b10001, 0b10001, 0b10001, 0b00001, 0b01110, 0b00000 } },
	{ 0x0133, 'y',	/* ĳ */
	  { 0b10001, 0b00000, 0b10001, 0b10001, 0b10001, 0b10001, 0b00001, 0b00110 } },
	{ 0x0138, 'k',	/* ĸ */
	  { 0b00000, 0b00000, 0b10010, 0b10100, 0b11000, 0b10100, 0b10010, 0b00000 } },
	{ 0x013d, 'L',	/* Ľ */
	  { 0b10010, 0b10010, 0b10100, 0b10000, 0b10000, 0b10000, 0b11111, 0b00000 } },
	{ 0x013e, 'l',	/* ľ */
	  { 0b11001, 0b01001, 0b01010, 0b01000, 0b01000, 0b01000, 0b11100, 0b00000 } },
	{ 0x013f, 'L',	/* Ŀ */
	  { 0b10000, 0b10000, 0b10000, 0b10010, 0b10000, 0b10000, 0b11111, 0b00000 } },
	{ 0x0140, 'l',	/* ŀ */
	  { 0b11000, 0b01000, 0b01000, 0b01010, 0b01000, 0b01000, 0b11100, 0b00000 } },
	{ 0x0141, 'L',	/* Ł */
	  { 0b01000, 0b01000, 0b01010, 0b01100, 0b11000, 0b01000, 0b01111, 0b00000 } },
	{ 0x0142, 'l',	/* ł */
	  { 0b01100, 0b00100, 0b00110, 0b00100, 0b01100, 0b00100, 0b01110, 0b00000 } },
	{ 0x0149, 'n',	/* ŉ */
	  { 0b10000, 0b10000, 0b01110, 0b01001, 0b01001, 0b01001, 0b01001, 0b00000 } },
	{ 0x014a, 'N',	/* Ŋ */
	  { 0b10001, 0b11001, 0b10101, 0b10011, 0b10001, 0b10001, 0b00001, 0b00110 } },
	{ 0x014b, 'n',	/* ŋ */
	  { 0b00000, 0b00000, 0b10110, 0b11001, 0b10001, 0b10001, 0b00001, 0b00110 } },
	{ 0x0152, 'O',	/* Œ */
	  { 0b01111, 0b10100, 0b10100, 0b10111, 0b10100, 0b10100, 0b01111, 0b00000 } },
	{ 0x0153, 'o',	/* œ */
	  { 0b00000, 0b00000, 0b01010, 0b10101, 0b10111, 0b10100, 0b01011, 0b00000 } },
	{ 0x0165, 't',	/* ť */
	  { 0b01001, 0b01001, 0b11100, 0b01000, 0b01000, 0b01001, 0b00110, 0b00000 } },
	{ 0x0166, 'T',	/* Ŧ */
	  { 0b11111, 0b00100, 0b00100, 0b01110, 0b00100, 0b00100, 0b00100, 0b00000 } },
	{ 0x0167, 't',	/* ŧ */
	  { 0b01000, 0b11100, 0b01000, 0b11100, 0b01000, 0b01001, 0b00110, 0b00000 } },
	{ 0x017f, 's',	/* ſ */
	  { 0b00110, 0b01001, 0b01000, 0b11000, 0b01000, 0b01000, 0b01000, 0b00000 } },
	{ 0x2026, '.',	/* … */
	  { 0b00000, 0b00000, 0b00000, 0b00000, 0b00000, 0b00000, 0b10101, 0b00000 } },
	{ 0x20ac, 'E',	/* € */
	  { 0b00111, 0b01000, 0b11110, 0b01000, 0b11110, 0b01000, 0b00111, 0b00000 } },
	{ 0x2191, '^',	/* ↑ */
	  { 0b00100, 0b01110, 0b10101, 0b00100, 0b00100, 0b00100, 0b00100, 0b00000 } },
	{ 0x2193, 'v',	/* ↓ */
	  { 0b00100, 0b00100, 0b00100, 0b00100, 0b10101, 0b01110, 0b00100, 0b00000 } },
};

static const struct nhd_shape *nhd_find_shape(u16 c)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(nhd_shapes); i++)
		if (nhd_shapes[i].c == c)
			return &nhd_shapes[i];
	return NULL;
}

/* The base of an accented letter, with its accent's key in @key, or 0. */
static char nhd_decompose(u16 c, char *key)
{
	const struct nhd_letters *set;

	for (set = nhd_letters; set < nhd_letters + ARRAY_SIZE(nhd_letters); set++) {
		unsigned int i = c - set->first;

		if (i < strlen(set->bases) && set->bases[i] != ' ') {
			*key = set->accents[i];
			return set->bases[i];
		}
	}
	return 0;
}

/* The letter that @letter and a combining accent make, or 0. */
u16 nhd_font_compose(u16 letter, u32 accent)
{
	const struct nhd_letters *set;
	char key = 0;
	int i;

	for (i = 0; i < ARRAY_SIZE(nhd_accents); i++)
		if (nhd_accents[i].combining == accent)
			key = nhd_accents[i].key;

	for (set = nhd_letters; set < nhd_letters + ARRAY_SIZE(nhd_letters); set++)
		for (i = 0; set->bases[i]; i++)
			if (set->bases[i] == letter && set->accents[i] == key)
				return set->first + i;
	return 0;
}

/* How much of the cell a block element fills, 1 to 7, or 0 for other characters. */
static int nhd_block_eighths(u16 c)
{
	int missing = abs(c - NHD_FULL_BLOCK);

	return missing && missing < 8 ? 8 - missing : 0;
}

/* The ROM code that stands in for @c while no slot is free, or 0 if the font lacks @c. */
u8 nhd_font_nearest(u16 c)
{
	const struct nhd_shape *shape = nhd_find_shape(c);
	int eighths = nhd_block_eighths(c);
	char key;

	if (shape)
		return shape->nearest;
	if (eighths > 4)
		return NHD_ROM_FULL_BLOCK;
	if (eighths)
		return c < NHD_FULL_BLOCK ? '_' : '|';
	return nhd_decompose(c, &key);
}

static void nhd_draw_block(u16 c, int eighths, u8 *rows)
{
	int dots = DIV_ROUND_CLOSEST(eighths * NHD_GLYPH_COLUMNS, 8);

	if (c < NHD_FULL_BLOCK)
		memset(rows + NHD_GLYPH_ROWS - eighths, NHD_GLYPH_ROW_MASK, eighths);
	else
		memset(rows, NHD_GLYPH_ROW_MASK & ~(NHD_GLYPH_ROW_MASK >> dots), NHD_GLYPH_ROWS);
}

static void nhd_draw_letter(char letter, char key, u8 *rows)
{
	const struct nhd_accent *accent = nhd_accents;
	const struct nhd_base *base = nhd_bases;
	int top = NHD_ACCENT_ROWS;

	while (accent->key != key)
		accent++;
	while (base->letter != letter)
		base++;

	/* A tall letter makes room for a mark below it. */
	if (accent->below && base->rows[NHD_BASE_ROWS - 1])
		top--;

	memcpy(rows, accent->above, NHD_ACCENT_ROWS);
	memcpy(rows + top, base->rows, NHD_BASE_ROWS);
	rows[NHD_GLYPH_ROWS - 1] |= accent->below;
}

/* Fill in NHD_GLYPH_ROWS rows, blank if the font lacks @c. */
void nhd_font_draw(u16 c, u8 *rows)
{
	const struct nhd_shape *shape = nhd_find_shape(c);
	int eighths = nhd_block_eighths(c);
	char key, letter = nhd_decompose(c, &key);

	memset(rows, 0, NHD_GLYPH_ROWS);
	if (shape)
		memcpy(rows, shape->rows, NHD_GLYPH_ROWS);
	else if (eighths)
		nhd_draw_block(c, eighths, rows);
	else if (letter)
		nhd_draw_letter(letter, key, rows);
}
