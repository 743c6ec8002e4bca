// SPDX-License-Identifier: GPL-2.0-only
/*
 * Changes to a display's settings. If a setting is sent to the display, its function
 * returns only when the display has it. If the bus fails, the setting keeps its old
 * value.
 */

#include <linux/delay.h>
#include <linux/export.h>
#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "display.h"
#include "text/message.h"

/* How long to go on asking whether a display has taken a new address or rate */
#define NHD_CHANGE_RETRIES_MS	1000

/* Take io_lock, even on failure. If a suspend has begun, wait for the resume first. */
static int nhd_lcd_lock_bus(struct nhd_lcd *lcd)
{
	int ret = 0;

	mutex_lock(&lcd->io_lock);
	while (lcd->stopped && !ret) {
		mutex_unlock(&lcd->io_lock);
		ret = wait_event_interruptible(lcd->progress, !READ_ONCE(lcd->stopped));
		mutex_lock(&lcd->io_lock);
	}
	return ret;
}

/*
 * Writers change the backlight too, so the wanted state cannot be changed first and
 * restored on failure. Change the wanted state only when the display has the new value.
 */
static int nhd_lcd_send_request(struct nhd_lcd *lcd, struct nhd_request request)
{
	u8 brightness = request.level ?: lcd->heal.brightness;
	struct nhd_screen *screen = &lcd->screen;
	u8 contrast = request.contrast ?: screen->contrast;
	int ret;

	if (request.dark || request.blanked)
		brightness = NHD_BRIGHTNESS_OFF;
	ret = nhd_lcd_send_settings(lcd, contrast, brightness);
	if (ret)
		return nhd_lcd_failed(lcd, ret);

	spin_lock_irq(&lcd->lock);
	screen->contrast = contrast;
	if (request.level) {
		screen->light.level = request.level;
		screen->light.blanked = request.blanked;
	}
	if (request.level || request.dark)
		nhd_screen_switch_light(screen, !request.dark);
	screen->flash &= !request.dark;
	spin_unlock_irq(&lcd->lock);

	/* This update sets the timer. If it fails, the setting is still right, so return 0. */
	nhd_lcd_update_now(lcd);
	return 0;
}

int nhd_lcd_set(struct nhd_lcd *lcd, struct nhd_request request)
{
	int ret = nhd_lcd_lock_bus(lcd) ?: nhd_lcd_update_now(lcd);

	if (!ret)
		ret = nhd_lcd_send_request(lcd, request);
	mutex_unlock(&lcd->io_lock);
	return ret;
}

int nhd_lcd_redraw(struct nhd_lcd *lcd)
{
	int ret = nhd_lcd_lock_bus(lcd);

	if (!ret) {
		nhd_lcd_forget(lcd);
		ret = nhd_lcd_update_now(lcd);
	}
	mutex_unlock(&lcd->io_lock);
	return ret;
}

/**
 * nhd_lcd_command() - send one command without the planner, and wait until it is done
 * @bus: the bus. A bus module may call this only from its set_baud or set_address operation.
 * @command: the command
 * @arg: its argument, if it takes one
 *
 * Return: 0, or the bus's error. The core then recovers when the operation ends.
 */
int nhd_lcd_command(struct nhd_bus *bus, enum nhd_command command, u8 arg)
{
	struct nhd_lcd *lcd = dev_get_drvdata(bus->dev);
	int ret;

	lockdep_assert_held(&lcd->io_lock);

	nhd_plan_forget_cursor(&lcd->plan);
	nhd_stream_command(&lcd->plan.stream, command, arg);
	ret = nhd_sender_send(&lcd->sender, &lcd->plan.stream);

	/* If the new rate or address was lost, the display takes the next byte in its place. */
	lcd->out_of_step |= nhd_reprograms(command);
	return ret ? nhd_lcd_failed(lcd, ret) : 0;
}
EXPORT_SYMBOL_NS_GPL(nhd_lcd_command, NHD_LCD_NS);

/* For a bus that has no rate */
static int nhd_lcd_send_baud(struct nhd_bus *bus, u32 baud)
{
	int ret = nhd_lcd_command(bus, NHD_SET_BAUD, nhd_baud_code(baud));

	if (ret) {
		dev_warn(bus->dev, "the display may have saved %u or %u baud\n", bus->baud, baud);
		return ret;
	}

	bus->baud = baud;
	dev_notice(bus->dev, "sent %u baud; not on a UART, so the device tree needs no change\n",
		   baud);
	return 0;
}

/* For a bus that has no addresses */
static int nhd_lcd_send_address(struct nhd_bus *bus, u32 address)
{
	/* As for the rate, leave no such command in a port that is stuck already. */
	int ret = bus->queues ? nhd_lcd_command(bus, NHD_SET_CURSOR, 0) : 0;

	if (ret)
		return ret;

	ret = nhd_lcd_command(bus, NHD_SET_ADDRESS, address << 1);
	if (ret) {
		dev_warn(bus->dev, "the display may have saved address 0x%02x or 0x%02x\n",
			 bus->address, address);
		return ret;
	}

	bus->address = address;
	dev_notice(bus->dev, "sent address 0x%02x; not on I2C, so the device tree needs no change\n",
		   address);
	return 0;
}

/* Change the rate or the address, which is at @in_use, to @value. */
static int nhd_lcd_reprogram(struct nhd_lcd *lcd, int (*send)(struct nhd_bus *bus, u32 value),
			     const u32 *in_use, u32 value)
{
	int ret = nhd_lcd_lock_bus(lcd) ?: nhd_lcd_update_now(lcd), err;
	ktime_t give_up;

	if (!ret && value != *in_use) {
		err = send(lcd->sender.bus, value);

		/* Each update makes the bus find out what has become of the command. */
		give_up = ktime_add_ms(ktime_get(), NHD_CHANGE_RETRIES_MS);
		while ((ret = nhd_lcd_update_now(lcd)) && ktime_before(ktime_get(), give_up))
			msleep(lcd->retry_ms);
		ret = value == *in_use ? 0 : ret ?: err ?: -EIO;
	}
	mutex_unlock(&lcd->io_lock);
	return ret;
}

int nhd_lcd_set_baud(struct nhd_lcd *lcd, u32 baud)
{
	struct nhd_bus *bus = lcd->sender.bus;

	return nhd_lcd_reprogram(lcd, bus->ops->set_baud ?: nhd_lcd_send_baud, &bus->baud, baud);
}

int nhd_lcd_set_address(struct nhd_lcd *lcd, u8 address)
{
	struct nhd_bus *bus = lcd->sender.bus;

	return nhd_lcd_reprogram(lcd, bus->ops->set_address ?: nhd_lcd_send_address, &bus->address,
				 address);
}

static int nhd_lcd_send_and_freeze(struct nhd_lcd *lcd, enum nhd_command command, u8 arg)
{
	/* If a write has come since the last update, let it replace the result at once. */
	spin_lock_irq(&lcd->lock);
	lcd->frozen = !lcd->written;
	spin_unlock_irq(&lcd->lock);

	/* The display's own message must be legible even after ESC[Ld or a shift. */
	if (command != NHD_CONTROLLER) {
		nhd_stream_command(&lcd->plan.stream, NHD_CLEAR, 0);
		nhd_stream_command(&lcd->plan.stream, NHD_DISPLAY_ON, 0);
	}
	nhd_plan_forget_picture(&lcd->plan);
	return nhd_lcd_command(lcd->sender.bus, command, arg);
}

/* Send a command that changes the glass, and leave the result until the next write. */
int nhd_lcd_show(struct nhd_lcd *lcd, enum nhd_command command, u8 arg)
{
	int ret = nhd_lcd_lock_bus(lcd) ?: nhd_lcd_update_now(lcd);

	if (!ret)
		ret = nhd_lcd_send_and_freeze(lcd, command, arg);
	if (!ret)
		nhd_lcd_update_now(lcd);
	mutex_unlock(&lcd->io_lock);
	return ret;
}

void nhd_lcd_set_charset(struct nhd_lcd *lcd, enum nhd_charset charset)
{
	spin_lock_irq(&lcd->lock);
	WRITE_ONCE(lcd->screen.charset, charset);
	nhd_lcd_changed(lcd);
	spin_unlock_irq(&lcd->lock);
}

void nhd_lcd_set_dialect(struct nhd_lcd *lcd, enum nhd_dialect dialect)
{
	spin_lock_irq(&lcd->lock);
	WRITE_ONCE(lcd->screen.dialect, dialect);
	spin_unlock_irq(&lcd->lock);
}

void nhd_lcd_set_byte_gap_us(struct nhd_lcd *lcd, u32 us)
{
	mutex_lock(&lcd->io_lock);
	nhd_sender_set_gap(&lcd->sender, us);
	mutex_unlock(&lcd->io_lock);
}

void nhd_lcd_set_heal_ms(struct nhd_lcd *lcd, u32 ms)
{
	mutex_lock(&lcd->io_lock);
	WRITE_ONCE(lcd->heal.heal_ms, ms);
	if (!ms)
		nhd_heal_end(&lcd->heal, ktime_get());
	mutex_unlock(&lcd->io_lock);
	nhd_lcd_wake_worker(lcd);
}

void nhd_lcd_set_refresh_ms(struct nhd_lcd *lcd, u32 ms)
{
	mutex_lock(&lcd->io_lock);
	WRITE_ONCE(lcd->heal.refresh_ms, ms);
	lcd->heal.refresh_at = ktime_add_ms(ktime_get(), ms);
	mutex_unlock(&lcd->io_lock);
	nhd_lcd_wake_worker(lcd);
}

void nhd_lcd_set_scroll_step_ms(struct nhd_lcd *lcd, u32 ms)
{
	spin_lock_irq(&lcd->lock);
	WRITE_ONCE(lcd->times.scroll_step_ms, ms);
	lcd->times.next_step = KTIME_MAX;
	nhd_lcd_changed(lcd);
	spin_unlock_irq(&lcd->lock);
}

void nhd_lcd_set_light_timeout_ms(struct nhd_lcd *lcd, u32 ms)
{
	spin_lock_irq(&lcd->lock);
	WRITE_ONCE(lcd->times.light_timeout_ms, ms);
	/* The new timeout counts from now. Setting it has the same effect as new text. */
	lcd->times.changed_at = ktime_get();
	lcd->screen.new_text = true;
	nhd_lcd_changed(lcd);
	spin_unlock_irq(&lcd->lock);
}

void nhd_lcd_set_light_wake(struct nhd_lcd *lcd, enum nhd_light_wake wake)
{
	spin_lock_irq(&lcd->lock);
	WRITE_ONCE(lcd->times.light_wake, wake);
	nhd_lcd_changed(lcd);
	spin_unlock_irq(&lcd->lock);
}

/* Replace the message with @text, or add @text if @pos is where the message ends. */
int nhd_lcd_write_shutdown_message(struct nhd_lcd *lcd, const char *text, size_t len, loff_t pos)
{
	const char *start = "";
	char *message = NULL;
	int ret = -EINVAL;

	mutex_lock(&lcd->io_lock);
	if (lcd->shutdown_message && pos == strlen(lcd->shutdown_message))
		start = lcd->shutdown_message;

	if (strlen(start) + nhd_message_len(text, len) <= NHD_MESSAGE_MAX &&
	    !memchr(text, 0, len)) {
		message = kasprintf(GFP_KERNEL, "%s%.*s", start, (int)len, text);
		ret = message ? 0 : -ENOMEM;
	}
	if (!ret)
		swap(lcd->shutdown_message, message);
	mutex_unlock(&lcd->io_lock);

	kfree(message);
	return ret;
}
