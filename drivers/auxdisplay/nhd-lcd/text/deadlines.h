/* SPDX-License-Identifier: GPL-2.0-only */
/* What happens to the wanted state as time passes. */
#ifndef NHD_LCD_DEADLINES_H
#define NHD_LCD_DEADLINES_H

#include <linux/ktime.h>
#include <linux/types.h>

#include "screen.h"

#define NHD_SCROLL_DEFAULT_MS	350

/* What turns the backlight on again after its timeout */
enum nhd_light_wake {
	NHD_WAKE_TEXT,		/* new text, or a request for the backlight */
	NHD_WAKE_MANUAL,	/* only such a request */
	NHD_WAKES,
};

/**
 * struct nhd_deadlines - what will happen to a screen later
 * @flash_end: when the tty's ESC[L* ends
 * @scroll_step_ms: the time between two steps of a long row, or 0 to cut the text off
 * @next_step: when the next step is due, or KTIME_MAX while nothing scrolls
 * @rest_until: no step comes before this time, so that other devices can use the bus
 * @light_timeout_ms: how long the backlight stays on after a change, or 0 for no limit
 * @light_wake: what counts as a change
 * @changed_at: the time of the last change
 * @seen: the cells after the last change, to detect the next change
 * @erased_at: when cells of @seen were erased, if no new text has come since; otherwise 0
 */
struct nhd_deadlines {
	ktime_t flash_end;
	u32 scroll_step_ms;
	ktime_t next_step;
	ktime_t rest_until;
	u32 light_timeout_ms;
	enum nhd_light_wake light_wake;
	ktime_t changed_at;
	u16 seen[NHD_CELLS];
	ktime_t erased_at;
};

void nhd_deadlines_flash(struct nhd_deadlines *times, struct nhd_screen *screen, ktime_t now);
bool nhd_deadlines_run(struct nhd_deadlines *times, struct nhd_screen *screen, bool paused,
		       ktime_t now);
ktime_t nhd_deadlines_next(const struct nhd_deadlines *times, const struct nhd_screen *screen);
void nhd_deadlines_rest(struct nhd_deadlines *times, ktime_t start, u64 bus_ns);
void nhd_deadlines_expire(struct nhd_deadlines *times, struct nhd_screen *screen);

#endif
