// SPDX-License-Identifier: GPL-2.0-only
/* GPIO lines wired straight to the controller's parallel bus, with no bridge. */

#include <linux/gpio/driver.h>
#include <linux/property.h>

#include "compat.h"
#include "sim.h"

#define LINES	28

/* The order of sim,pins. A number of LINES or more is not connected. */
enum { PIN_RS, PIN_E, PIN_LED, PIN_DB0, PINS = PIN_DB0 + 8 };

struct sim_gpio {
	struct gpio_chip chip;
	struct sim *sim;
	u32 pins[PINS];
	unsigned long levels;
	bool has_high_nibble;
	u8 high_nibble;
};

static bool sim_gpio_pin(struct sim_gpio *gpio, int pin)
{
	return gpio->pins[pin] < LINES && test_bit(gpio->pins[pin], &gpio->levels);
}

/* The controller reads the bus as E falls. */
static void sim_gpio_strobe(struct sim_gpio *gpio)
{
	struct sim *sim = gpio->sim;
	ktime_t now = ktime_get();
	unsigned int us;
	u8 byte = 0;
	int i;

	if (ktime_before(now, sim->deaf_until)) {
		sim->counts.early++;
		return;
	}

	for (i = 0; i < 8; i++)
		byte |= sim_gpio_pin(gpio, PIN_DB0 + i) << i;

	if (!sim->lcd.eight_bits) {
		gpio->has_high_nibble = !gpio->has_high_nibble;
		if (gpio->has_high_nibble) {
			gpio->high_nibble = byte & 0xf0;
			return;
		}
		byte = gpio->high_nibble | byte >> 4;
	}

	us = sim_gpio_pin(gpio, PIN_RS) ? splc780_data(sim, byte) : splc780_instruction(sim, byte);
	sim->deaf_until = ktime_add_us(now, us);
}

static int sim_gpio_output(struct gpio_chip *chip, unsigned int line, int level)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);
	struct sim *sim = gpio->sim;
	bool enabled;

	mutex_lock(&sim->lock);
	enabled = sim_gpio_pin(gpio, PIN_E);
	__assign_bit(line, &gpio->levels, level);
	if (enabled && !sim_gpio_pin(gpio, PIN_E))
		sim_gpio_strobe(gpio);
	sim->brightness = sim_gpio_pin(gpio, PIN_LED) ? sim->model->brightest : 1;
	mutex_unlock(&sim->lock);
	return 0;
}

static sim_gpio_result sim_gpio_set(struct gpio_chip *chip, unsigned int line, int level)
{
	return (sim_gpio_result)sim_gpio_output(chip, line, level);
}

int sim_gpio_add(struct sim *sim)
{
	struct sim_gpio *gpio = devm_kzalloc(sim->dev, sizeof(*gpio), GFP_KERNEL);
	int ret;

	if (!gpio)
		return -ENOMEM;

	ret = device_property_read_u32_array(sim->dev, "sim,pins", gpio->pins, PINS);
	if (ret)
		return dev_err_probe(sim->dev, ret, "sim,pins needs %d lines\n", PINS);

	/* No bridge has set the controller up, or takes time to boot. */
	splc780_reset(&sim->lcd);
	sim->deaf_until = 0;

	gpio->sim = sim;
	gpio->chip.label = "lcd-sim";
	gpio->chip.parent = sim->dev;
	gpio->chip.owner = THIS_MODULE;
	gpio->chip.base = -1;
	gpio->chip.ngpio = LINES;
	gpio->chip.can_sleep = true;
	gpio->chip.set = sim_gpio_set;
	gpio->chip.direction_output = sim_gpio_output;
	return devm_gpiochip_add_data(sim->dev, &gpio->chip, gpio);
}
