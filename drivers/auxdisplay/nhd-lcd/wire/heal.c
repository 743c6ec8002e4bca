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

void nhd_heal_set_refresh(struct nhd_heal *heal, u32 ms, ktime_t now)
{
	WRITE_ONCE(heal->refresh_ms, ms);
	heal->refresh_at = ktime_add_ms(now, ms);
}

/* End any repaint in progress, and count the time to the next repaint from @now. */
void nhd_heal_cancel(struct nhd_heal *heal, ktime_t now)
{
	heal->next = heal->end;
	heal->painted = now;
	heal->refresh_at = ktime_add_ms(now, heal->refresh_ms);
}

/* Note that contrast and brightness are about to be sent. */
void nhd_heal_settings_go(struct nhd_heal *heal, ktime_t now)
{
	heal->settings_sent = now;
	heal->settings_owed = false;
}

/* A resend that a bus error cuts short is repeated at once, so a later resend pays for it. */
void nhd_heal_resend_failed(struct nhd_heal *heal, ktime_t now)
{
	heal->resends_full_at = ktime_add_ms(max(heal->resends_full_at, now), NHD_RESEND_EVERY_MS);
}

/* Whether the allowances let the settings be resent now. If so, the caller must send them. */
static bool nhd_heal_may_resend(struct nhd_heal *heal, bool wanted, ktime_t now)
{
	bool may = heal->settings_owed && nhd_allowance_take(&heal->returns_full_at,
							     NHD_RESEND_EVERY_MS,
							     NHD_RETURNS_SAVED, now);

	if (!may && wanted)
		may = nhd_allowance_take(&heal->resends_full_at, NHD_RESEND_EVERY_MS,
					 NHD_RESENDS_SAVED, now);
	if (may)
		nhd_heal_settings_go(heal, now);
	return may;
}

/* Whether the repaint in progress ends with the settings, and so has used an allowance. */
static bool nhd_heal_has_settings(const struct nhd_heal *heal)
{
	return nhd_heal_busy(heal) && heal->end == NHD_PIECES;
}

/*
 * Whether to resend the settings after a bus error. If the display was @missing and the
 * settings cannot be sent now, they are sent as soon as an allowance permits.
 */
bool nhd_heal_after_error(struct nhd_heal *heal, bool missing, ktime_t now)
{
	if (nhd_heal_has_settings(heal))
		return true;

	heal->settings_owed |= missing;
	return nhd_heal_may_resend(heal, true, now);
}

/* Begin a repaint if one is due. */
void nhd_heal_consider(struct nhd_heal *heal, enum nhd_occasion occasion, ktime_t now)
{
	u32 heal_ms = occasion >= NHD_WRITE ? heal->heal_ms : 0;
	bool restart = occasion == NHD_RESTART, settings, picture;

	if (nhd_heal_busy(heal) && !restart)
		return;

	settings = restart ||
		   (heal_ms && ktime_ms_delta(now, heal->settings_sent) >= NHD_SETTINGS_STALE_MS);
	picture = restart || (heal_ms && ktime_ms_delta(now, heal->painted) >= heal_ms) ||
		  (heal->refresh_ms && !ktime_before(now, heal->refresh_at));

	/*
	 * If a restart interrupts a repaint that has the settings, do not use a second
	 * allowance.
	 */
	if (nhd_heal_has_settings(heal) || nhd_heal_may_resend(heal, settings, now))
		heal->end = NHD_PIECES;
	else if (picture)
		heal->end = NHD_PIECE_SETTINGS;
	else
		return;
	heal->next = NHD_PIECE_FIRST;
}

void nhd_heal_piece_sent(struct nhd_heal *heal, ktime_t now)
{
	if (++heal->next == heal->end)
		nhd_heal_cancel(heal, now);
}

/* When a repaint falls due even if nothing is written, or KTIME_MAX. */
ktime_t nhd_heal_next(const struct nhd_heal *heal)
{
	ktime_t next = heal->refresh_ms ? heal->refresh_at : KTIME_MAX;

	if (heal->settings_owed)
		next = min(next, nhd_allowance_next(heal->returns_full_at, NHD_RESEND_EVERY_MS,
						    NHD_RETURNS_SAVED));
	return nhd_heal_busy(heal) ? KTIME_MAX : next;
}
