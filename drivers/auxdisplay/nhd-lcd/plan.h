/* SPDX-License-Identifier: GPL-2.0-only */
/* The planner: the quickest bytes from what is shown to what is wanted. */
#ifndef NHD_LCD_PLAN_H
#define NHD_LCD_PLAN_H

#include <linux/types.h>

#include "frame.h"
#include "protocol.h"

/* No field of a frame can have this value, so it differs from all that is wanted. */
#define NHD_UNKNOWN	NHD_PREFIX

/**
 * struct nhd_plan - a display, as it will be once @stream has reached it
 * @shown: its state, with NHD_UNKNOWN for what cannot be trusted
 * @stream: the bytes that are planned and not yet sent
 * @byte_ns: what a byte costs on this bus
 * @has_controller: the display knows NHD_CONTROLLER
 */
struct nhd_plan {
	struct nhd_frame shown;
	struct nhd_stream stream;
	u32 byte_ns;
	bool has_controller;
};

static inline bool nhd_plan_knows_picture(const struct nhd_plan *plan)
{
	return plan->shown.shift != NHD_UNKNOWN;
}

void nhd_plan_forget_all(struct nhd_plan *plan);
void nhd_plan_forget_picture(struct nhd_plan *plan);
void nhd_plan_forget_cursor(struct nhd_plan *plan);
void nhd_plan_settings(struct nhd_plan *plan, const struct nhd_frame *wanted);
void nhd_plan_picture(struct nhd_plan *plan, const struct nhd_frame *wanted);
void nhd_plan_refresh(struct nhd_plan *plan, const struct nhd_frame *wanted);

#endif
