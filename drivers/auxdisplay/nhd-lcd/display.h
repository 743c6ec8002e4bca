/* SPDX-License-Identifier: GPL-2.0-only */
/* One display, as the parts of the core see it. */
#ifndef NHD_LCD_DISPLAY_H
#define NHD_LCD_DISPLAY_H

#include <linux/hrtimer.h>
#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/notifier.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "core.h"
#include "text/deadlines.h"
#include "text/screen.h"
#include "text/vt.h"
#include "wire/heal.h"
#include "wire/plan.h"
#include "wire/sender.h"

#define NHD_TTYS		16
/* The longest of the times that the user can set: a day */
#define NHD_TIME_MAX_MS		86400000

/*
 * The flags of struct nhd_lcd:
 *
 *   flag         is set by                         is cleared by
 *   dirty        any change, the timer, an error   an update, as it copies the screen
 *   written      a writer                          the same
 *   frozen       show_info, controller_command     a writer, or an update that is out of step
 *   scrolling    an update in which rows scroll    an update that leaves no repaint unfinished
 *   out_of_step  probe, resume, redraw, an error   an update that succeeds
 *   lost         a retry that gets no answer       an update that succeeds
 *   stopped      suspend, shutdown, removal        resume
 *   gone         removal                           nothing
 */

/**
 * struct nhd_lcd - a display
 * @refs: one for the device, and one for each device file that is using the display
 * @gone: the display has been removed. Writing to its screen is still safe, but has no effect.
 * @dev: the bus device
 * @model: the display's model
 * @index: the number of its tty
 * @vdd: its supply, or NULL
 * @vdd_on: this driver has turned @vdd on
 * @backlight: its backlight class device, or NULL
 * @debugfs: the directory of its counters
 * @reboot: sends the last update, and any shutdown message, before a reboot or power-off
 * @pm: stops the updates before a suspend
 *
 * @lock: protects the members down to @io_lock; writers do not take @io_lock
 * @screen: the wanted state
 * @times: what is to happen to @screen later
 * @vt: the terminal
 * @vt_stale_at: when to drop an unfinished escape sequence in @vt, in jiffies
 * @edits: counts the changes to @screen
 * @edits_shown: the value of @edits when the glass was last up to date
 * @dirty: @update is queued, or will be when the display starts
 * @dirty_since: when @dirty was set
 * @written: user space has written to the screen since the last update
 * @rows_in_use: the rows that had text at the last update
 * @frozen: the glass shows a command's result, and stays so until the next write
 * @lost: the display does not answer, and the log says so; changes under both locks
 * @stopped: the bus must not be used; changes under both locks
 *
 * @io_lock: protects the bus and the members down to @progress; taken before @lock
 * @shutdown_message: what to show at power-off and halt, or NULL
 * @slots: which characters have the slots
 * @plan: what the display shows
 * @sender: paces the bytes to the display
 * @lit: the last brightness that reached the display was not off
 * @out_of_step: the display's state is unknown, and it may be inside a command
 * @retry_ms: the wait before the next attempt, or 0 if the last attempt succeeded
 * @heal: when to repaint
 * @scrolling: a step of scrolling, or the repaint that goes with it, is being sent
 * @recoveries: counts the recoveries from bus errors
 * @errors_full_at: the allowance of errors (see allowance.h); more errors count as frequent
 * @wiring_blamed: the log has said that errors are frequent
 * @advised: the kinds of bytes that are not UTF-8, for which the log has given advice
 *
 * @progress: woken when @edits_shown, @lost, @stopped or @gone changes
 * @update: sends the changes
 * @timer: queues @update at the nearest deadline
 */
struct nhd_lcd {
	struct kref refs;
	bool gone;
	struct device *dev;
	const struct nhd_model *model;
	unsigned int index;
	struct regulator *vdd;
	bool vdd_on;
	struct backlight_device *backlight;
	struct dentry *debugfs;
	struct notifier_block reboot;
	struct notifier_block pm;

	spinlock_t lock;	/* the wanted state */
	struct nhd_screen screen;
	struct nhd_deadlines times;
	struct nhd_vt vt;
	u64 vt_stale_at;
	unsigned long edits;
	unsigned long edits_shown;
	bool dirty;
	ktime_t dirty_since;
	bool written;
	unsigned int rows_in_use;
	bool frozen;
	bool lost;
	bool stopped;

	struct mutex io_lock;	/* the bus and the shown state */
	char *shutdown_message;
	struct nhd_slots slots;
	struct nhd_plan plan;
	struct nhd_sender sender;
	bool lit;
	bool out_of_step;
	unsigned int retry_ms;
	struct nhd_heal heal;
	bool scrolling;
	unsigned long recoveries;
	ktime_t errors_full_at;
	bool wiring_blamed;
	u8 advised;

	wait_queue_head_t progress;
	struct delayed_work update;
	struct hrtimer timer;
};

/* What follows an update */
enum nhd_sequel {
	NHD_RUN,	/* more updates */
	NHD_STOP,	/* no updates, for a while or permanently */
	NHD_PAUSE,	/* the same as NHD_STOP, but without a last update */
	NHD_HALT,	/* no updates, and the board stays off: show the shutdown message */
};

/**
 * struct nhd_request - a change of the contrast or the backlight; what is 0 stays as it is
 * @contrast: the new contrast
 * @level: the new brightness. It turns on a backlight that ESC[L- or the timeout has turned off.
 * @blanked: with @level, the backlight class keeps the backlight off
 * @dark: turn the backlight off, as ESC[L- does
 */
struct nhd_request {
	u8 contrast;
	u8 level;
	bool blanked;
	bool dark;
};

/* lifetime.c */
struct nhd_lcd *nhd_lcd_alloc(void);
struct nhd_lcd *nhd_lcd_get(unsigned int index);
void nhd_lcd_put(struct nhd_lcd *lcd);
int nhd_lcd_take_number(struct nhd_lcd *lcd);
void nhd_lcd_release_number(struct nhd_lcd *lcd);

/* properties.c */
extern const char * const nhd_charsets[NHD_CHARSETS];
extern const char * const nhd_dialects[NHD_DIALECTS];
extern const char * const nhd_light_wakes[NHD_WAKES];
int nhd_lcd_read_properties(struct nhd_lcd *lcd);

/* update.c */
int nhd_lcd_send_changes(struct nhd_lcd *lcd, enum nhd_sequel sequel);
int nhd_lcd_send_settings(struct nhd_lcd *lcd, u8 contrast, u8 brightness);
void nhd_lcd_forget(struct nhd_lcd *lcd);

/* worker.c */
int nhd_worker_init(void);
void nhd_worker_exit(void);
int nhd_lcd_start(struct nhd_lcd *lcd);
void nhd_lcd_stop(struct nhd_lcd *lcd, enum nhd_sequel sequel);
void nhd_lcd_restart(struct nhd_lcd *lcd);
void nhd_lcd_changed(struct nhd_lcd *lcd);
void nhd_lcd_written(struct nhd_lcd *lcd);
void nhd_lcd_wake_worker(struct nhd_lcd *lcd);
int nhd_lcd_drain(struct nhd_lcd *lcd, long timeout);
int nhd_lcd_update_now(struct nhd_lcd *lcd);
int nhd_lcd_failed(struct nhd_lcd *lcd, int err);

/* control.c */
int nhd_lcd_set(struct nhd_lcd *lcd, struct nhd_request request);
int nhd_lcd_set_baud(struct nhd_lcd *lcd, u32 baud);
int nhd_lcd_set_address(struct nhd_lcd *lcd, u8 address);
int nhd_lcd_show(struct nhd_lcd *lcd, enum nhd_command command, u8 arg);
int nhd_lcd_write_shutdown_message(struct nhd_lcd *lcd, const char *text, size_t len, loff_t pos);
int nhd_lcd_redraw(struct nhd_lcd *lcd);
void nhd_lcd_set_charset(struct nhd_lcd *lcd, enum nhd_charset charset);
void nhd_lcd_set_dialect(struct nhd_lcd *lcd, enum nhd_dialect dialect);
void nhd_lcd_set_byte_gap_us(struct nhd_lcd *lcd, u32 us);
void nhd_lcd_set_heal_ms(struct nhd_lcd *lcd, u32 ms);
void nhd_lcd_set_refresh_ms(struct nhd_lcd *lcd, u32 ms);
void nhd_lcd_set_scroll_step_ms(struct nhd_lcd *lcd, u32 ms);
void nhd_lcd_set_light_timeout_ms(struct nhd_lcd *lcd, u32 ms);
void nhd_lcd_set_light_wake(struct nhd_lcd *lcd, enum nhd_light_wake wake);

#endif
