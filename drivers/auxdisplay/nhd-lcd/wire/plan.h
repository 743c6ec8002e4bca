/* SPDX-License-Identifier: GPL-2.0-only */
/* The planner: the quickest bytes from what is shown to what is wanted. */
#ifndef NHD_LCD_PLAN_H
#define NHD_LCD_PLAN_H

#include <linux/types.h>

#include "frame.h"
#include "protocol.h"

/* No field of a wanted frame can have this value, so an unknown field is always sent. */
#define NHD_UNKNOWN	NHD_PREFIX

/* The size of a piece, which takes about as long to send as a row */
#define NHD_PIECE_GLYPHS_EACH	2
#define NHD_PIECE_CELLS_EACH	20

/* The pieces of a repaint, in their order. Changes can be planned between any two pieces. */
enum nhd_piece {
	NHD_PIECE_FIRST,	/* ends any unfinished command */
	NHD_PIECE_HOME,		/* undoes a stray shift */
	NHD_PIECE_MODES,	/* the display and its cursors, on or off */
	NHD_PIECE_GLYPHS,
	NHD_PIECE_CELLS = NHD_PIECE_GLYPHS + NHD_GLYPHS / NHD_PIECE_GLYPHS_EACH,
	NHD_PIECES = NHD_PIECE_CELLS + NHD_CELLS / NHD_PIECE_CELLS_EACH,
};

/**
 * struct nhd_plan - a display, as it will be once @stream has reached it
 * @shown: the display's state, with NHD_UNKNOWN for what cannot be trusted
 * @doubted: a bit for each slot that a repaint has skipped, because no cell showed the slot
 * @stream: the bytes that are planned and not yet sent
 * @byte_ns: how long a byte takes on this bus
 * @has_controller: the display accepts the command NHD_CONTROLLER
 */
struct nhd_plan {
	struct nhd_frame shown;
	u8 doubted;
	struct nhd_stream stream;
	u32 byte_ns;
	bool has_controller;
};

void nhd_plan_forget_picture(struct nhd_plan *plan);
void nhd_plan_forget_cursor(struct nhd_plan *plan);
void nhd_plan_picture(struct nhd_plan *plan, const struct nhd_frame *wanted);
void nhd_plan_repaint(struct nhd_plan *plan, const struct nhd_frame *wanted, enum nhd_piece piece,
		      bool all_glyphs);

#endif
