// SPDX-License-Identifier: GPL-2.0-only
/*
 * Healing: when to send again what the display should already have.
 *
 * Nothing can be read back, and noise or a dip in the power goes unreported. So from time
 * to time a write is followed by a repaint. An idle display is not repainted, unless
 * refresh_ms is set.
 *
 * The display may save contrast and brightness each time that it gets them, which would
 * wear out its memory. So the resends that no user asks for are limited by two allowances
 * of 45 a day. The first is only for a display that answers again after it was missing,
 * because such a display has surely lost its brightness. The second is for healing,
 * restarts and single bus errors.
 */

#include <linux/minmax.h>

#include "allowance.h"
#include "heal.h"

#define NHD_SETTINGS_STALE_MS	(45 * NHD_MINUTE_MS)
#define NHD_RESEND_EVERY_MS	(32 * NHD_MINUTE_MS)
#define NHD_RESENDS_SAVED	4
#define NHD_RETURNS_SAVED	10

/* End any repaint in progress, and count the time to the next repaint from @now. */
void nhd_heal_end(struct nhd_heal *heal, ktime_t now)
{
	heal->pieces_left = 0;
	heal->painted = now;
	heal->refresh_at = ktime_add_ms(now, heal->refresh_ms);
	if (heal->settings_due) {
		heal->contrast = NHD_UNKNOWN;
		heal->brightness = NHD_UNKNOWN;
		heal->settings_due = false;
	}
}

/* Have contrast and brightness sent again, without an allowance. */
void nhd_heal_resend(struct nhd_heal *heal, ktime_t now)
{
	heal->settings_sent = now;
	heal->settings_due = true;
	heal->settings_owed = false;
}

/* A resend that a bus error cuts short is repeated at once, so a later resend pays for it. */
void nhd_heal_resend_failed(struct nhd_heal *heal, ktime_t now)
{
	heal->resends_full_at = ktime_add_ms(max(heal->resends_full_at, now), NHD_RESEND_EVERY_MS);
}

/* Have the settings sent again if they are owed or @wanted, and an allowance permits. */
static void nhd_heal_try_resend(struct nhd_heal *heal, bool wanted, ktime_t now)
{
	if (heal->settings_owed &&
	    nhd_allowance_take(&heal->returns_full_at, NHD_RESEND_EVERY_MS, NHD_RETURNS_SAVED, now))
		nhd_heal_resend(heal, now);
	if (wanted && !heal->settings_due &&
	    nhd_allowance_take(&heal->resends_full_at, NHD_RESEND_EVERY_MS, NHD_RESENDS_SAVED, now))
		nhd_heal_resend(heal, now);
}

/* If the display was @missing, the settings are sent as soon as an allowance permits. */
void nhd_heal_after_error(struct nhd_heal *heal, bool missing, ktime_t now)
{
	if (heal->settings_due ||
	    (heal->contrast == NHD_UNKNOWN && heal->brightness == NHD_UNKNOWN))
		return;

	heal->settings_owed |= missing;
	nhd_heal_try_resend(heal, true, now);
}

/* Begin a repaint if one is due. */
void nhd_heal_consider(struct nhd_heal *heal, enum nhd_occasion occasion, ktime_t now)
{
	u32 heal_ms = occasion >= NHD_WRITE ? heal->heal_ms : 0;
	bool restart = occasion == NHD_RESTART, settings, picture;

	if (heal->pieces_left && !restart)
		return;

	settings = restart ||
		   (heal_ms && ktime_ms_delta(now, heal->settings_sent) >= NHD_SETTINGS_STALE_MS);
	picture = restart || (heal_ms && ktime_ms_delta(now, heal->painted) >= heal_ms) ||
		  (heal->refresh_ms && !ktime_before(now, heal->refresh_at));

	nhd_heal_try_resend(heal, settings, now);
	if (picture || heal->settings_due)
		heal->pieces_left = NHD_PIECES;
}

/* When a repaint falls due even if nothing is written, or KTIME_MAX. */
ktime_t nhd_heal_next(const struct nhd_heal *heal)
{
	ktime_t next = heal->refresh_ms ? heal->refresh_at : KTIME_MAX;

	if (heal->settings_owed)
		next = min(next, nhd_allowance_next(heal->returns_full_at, NHD_RESEND_EVERY_MS,
						    NHD_RETURNS_SAVED));
	return heal->pieces_left ? KTIME_MAX : next;
}
