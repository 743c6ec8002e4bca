// SPDX-License-Identifier: GPL-2.0-only
/* The SPLC780D, from its datasheet's instruction table. */

#include <linux/bits.h>
#include <linux/string.h>

#include "sim.h"

/* With the slowest clock that the datasheet allows, 190 kHz */
#define SHORT_US	54
#define LONG_US		2160

void splc780_reset(struct splc780 *lcd)
{
	*lcd = (struct splc780) { .increment = true, .eight_bits = true };
	memset(lcd->ddram, 0x20, sizeof(lcd->ddram));
	/* Stands for the random contents of the RAM at power-up */
	memset(lcd->cgram, 0x15, sizeof(lcd->cgram));
}

/* The code at a place on the glass, and its address. */
u8 splc780_code_at(const struct sim *sim, unsigned int column, unsigned int row, u8 *address)
{
	const struct splc780 *lcd = &sim->lcd;

	if (row >= 2)
		column += sim->columns;
	*address = (column + lcd->scrolled_left) % 40 + (row & 1 ? 0x40 : 0);

	/* In one-line mode, the second line's common signals are not driven. */
	return row & 1 && !lcd->two_lines ? 0x20 : lcd->ddram[*address];
}

static void splc780_count(struct splc780 *lcd, bool up)
{
	if (lcd->counter_in_cgram)
		lcd->counter = (lcd->counter + (up ? 1 : -1)) & 0x3f;
	else if (lcd->counter == (up ? 0x27 : 0x00))
		lcd->counter = up ? 0x40 : 0x67;
	else if (lcd->counter == (up ? 0x67 : 0x40))
		lcd->counter = up ? 0x00 : 0x27;
	else
		lcd->counter = (lcd->counter + (up ? 1 : -1)) & 0x7f;
}

static void splc780_scroll(struct splc780 *lcd, bool left)
{
	lcd->scrolled_left = (lcd->scrolled_left + (left ? 1 : 39)) % 40;
}

unsigned int splc780_instruction(struct sim *sim, u8 instruction)
{
	struct splc780 *lcd = &sim->lcd;

	if (instruction & 0x80) {
		lcd->counter = instruction & 0x7f;
		lcd->counter_in_cgram = false;
	} else if (instruction & 0x40) {
		lcd->counter = instruction & 0x3f;
		lcd->counter_in_cgram = true;
	} else if (instruction & 0x20) {
		lcd->eight_bits = instruction & BIT(4);
		lcd->two_lines = instruction & BIT(3);
	} else if (instruction & 0x10) {
		if (instruction & BIT(3))
			splc780_scroll(lcd, !(instruction & BIT(2)));
		else
			splc780_count(lcd, instruction & BIT(2));
	} else if (instruction & 0x08) {
		lcd->display = instruction & BIT(2);
		lcd->cursor = instruction & BIT(1);
		lcd->blink = instruction & BIT(0);
	} else if (instruction & 0x04) {
		lcd->increment = instruction & BIT(1);
		lcd->scroll_on_write = instruction & BIT(0);
	} else if (instruction) {
		if (instruction == 0x01) {
			sim->counts.changes += !!memchr_inv(lcd->ddram, 0x20, sizeof(lcd->ddram));
			memset(lcd->ddram, 0x20, sizeof(lcd->ddram));
			lcd->increment = true;
		}
		lcd->counter = 0;
		lcd->counter_in_cgram = false;
		lcd->scrolled_left = 0;
		return LONG_US;
	}
	return SHORT_US;
}

static bool splc780_uses_glyph(const struct splc780 *lcd, u8 glyph)
{
	return memchr(lcd->ddram, glyph, sizeof(lcd->ddram)) ||
	       memchr(lcd->ddram, glyph + 8, sizeof(lcd->ddram));
}

unsigned int splc780_data(struct sim *sim, u8 data)
{
	struct splc780 *lcd = &sim->lcd;
	u8 *ram = lcd->counter_in_cgram ? lcd->cgram : lcd->ddram;

	if (ram[lcd->counter] != data) {
		sim->counts.changes++;
		if (lcd->counter_in_cgram && splc780_uses_glyph(lcd, lcd->counter / 8))
			sim->counts.redefined_in_view++;
	}

	ram[lcd->counter] = data;
	splc780_count(lcd, lcd->increment);
	if (lcd->scroll_on_write && !lcd->counter_in_cgram)
		splc780_scroll(lcd, lcd->increment);
	return SHORT_US;
}
