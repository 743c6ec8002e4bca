// SPDX-License-Identifier: GPL-2.0-only
/*
 * A screen in the display's own terms: ROM codes, and eight slots for the rest.
 *
 * Slots are lent anew for each frame, so nothing counts references: one that no
 * cell needs is free, even if the user has a glyph for it, and a stand-in gives
 * way as soon as there is room.
 */

#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/string.h>

#include "charmap.h"
#include "font.h"
#include "frame.h"

static int nhd_slot_of(const struct nhd_slots *slots, u16 c)
{
	int slot;

	for (slot = 0; slot < NHD_GLYPHS; slot++)
		if (slots->holder[slot] == c)
			return slot;
	return -ENOENT;
}

/* Prefer a slot that the user has no glyph for, then an empty one, then one off the glass. */
static int nhd_slot_lend(struct nhd_slots *slots, u8 taken, u8 defined, u16 c)
{
	u8 free = ~taken;
	int slot;

	if (!free)
		return -ENOSPC;

	free = free & ~defined ?: free;
	for (slot = 0; slot < NHD_GLYPHS; slot++)
		if (free & BIT(slot) && !slots->holder[slot])
			break;
	if (slot == NHD_GLYPHS)
		slot = __ffs(free & ~slots->in_use ?: free);

	slots->holder[slot] = c;
	return slot;
}

static void nhd_frame_render_cells(struct nhd_frame *frame, const struct nhd_screen *screen,
				   struct nhd_slots *slots)
{
	struct nhd_shape shape;
	u8 users = 0;
	int i, slot;

	/* A slot is the user's while a cell names it. */
	for (i = 0; i < NHD_CELLS; i++)
		if (nhd_cell_is_raw(screen->cells[i]))
			users |= nhd_slot_bit(screen->cells[i]);
	for (slot = 0; slot < NHD_GLYPHS; slot++)
		if (users & BIT(slot))
			slots->holder[slot] = 0;

	/* Characters keep the slots they have before any newcomer gets one. */
	for (i = 0; i < NHD_CELLS; i++) {
		slot = nhd_slot_of(slots, nhd_font_twin(screen->cells[i]));
		if (slot >= 0)
			frame->lent |= BIT(slot);
	}

	for (i = 0; i < NHD_CELLS; i++) {
		u16 c = nhd_font_twin(screen->cells[i]);
		int code = nhd_charmap_rom(c);

		if (code < 0) {
			code = nhd_slot_of(slots, c);
			if (code < 0)
				code = nhd_slot_lend(slots, users | frame->lent,
						     screen->user_glyphs, c);
			if (code < 0)
				code = nhd_font_shape(c, &shape) ? shape.stand_in : '?';
			frame->lent |= nhd_slot_bit(code);
		}
		frame->cells[i] = code;
	}

	frame->needed = users | frame->lent;
	slots->in_use = frame->lent;
}

void nhd_frame_render(struct nhd_frame *frame, const struct nhd_screen *screen,
		      struct nhd_slots *slots)
{
	struct nhd_shape shape;
	int slot;

	*frame = (struct nhd_frame) {
		.cursor = screen->cursor,
		.shift = screen->shift,
		.display = screen->display,
		.underline = screen->underline,
		.blink = screen->blink,
		.contrast = screen->contrast,
		.brightness = nhd_screen_brightness(screen),
	};
	nhd_frame_render_cells(frame, screen, slots);

	memcpy(frame->glyphs, screen->glyphs, sizeof(frame->glyphs));

	/* The user's glyphs are loaded ahead, but return to a lent slot only to be shown. */
	for (slot = 0; slot < NHD_GLYPHS; slot++) {
		if (!slots->holder[slot])
			frame->needed |= screen->user_glyphs & BIT(slot);
		else if (nhd_font_shape(slots->holder[slot], &shape))
			memcpy(frame->glyphs[slot], shape.rows, NHD_GLYPH_ROWS);
	}
}
