// SPDX-License-Identifier: GPL-2.0-only
/* GPIO lines wired straight to the controller's parallel bus, with no bridge. */

#include <linux/property.h>

#include "sim.h"

/* The order of sim,pins. A number of SIM_GPIO_LINES or more is not connected. */
enum { PIN_RS, PIN_E, PIN_LED, PIN_DB0, PINS = PIN_DB0 + 8 };

struct sim_parallel {
	struct sim_gpio gpio;
	u32 pins[PINS];
	bool has_high_nibble;
	u8 high_nibble;
};

static bool sim_pin_in(struct sim_parallel *bus, int pin, unsigned long lines)
{
	return bus->pins[pin] < SIM_GPIO_LINES && lines & BIT(bus->pins[pin]);
}

/* The controller reads the bus as E falls. */
static void sim_parallel_strobe(struct sim_parallel *bus)
{
	unsigned long levels = bus->gpio.levels;
	struct sim *sim = bus->gpio.sim;
	ktime_t now = ktime_get();
	unsigned int us;
	u8 byte = 0;
	int i;

	if (ktime_before(now, sim->busy_until)) {
		sim->lost.early++;
		return;
	}

	for (i = 0; i < 8; i++)
		byte |= sim_pin_in(bus, PIN_DB0 + i, levels) << i;

	if (!sim->lcd.eight_bits) {
		bus->has_high_nibble = !bus->has_high_nibble;
		if (bus->has_high_nibble) {
			bus->high_nibble = byte & 0xf0;
			return;
		}
		byte = bus->high_nibble | byte >> 4;
	}

	us = sim_pin_in(bus, PIN_RS, levels) ? splc780_data(sim, byte) :
					       splc780_instruction(sim, byte);
	sim->busy_until = ktime_add_us(now, us);
}

static void sim_parallel_changed(struct sim_gpio *gpio, unsigned long rose, unsigned long fell)
{
	struct sim_parallel *bus = container_of(gpio, struct sim_parallel, gpio);
	struct sim *sim = gpio->sim;

	if (sim_pin_in(bus, PIN_E, fell))
		sim_parallel_strobe(bus);
	sim->brightness = sim_pin_in(bus, PIN_LED, gpio->levels) ? sim->model->brightest : 1;
}

int sim_parallel_add(struct sim *sim)
{
	struct sim_parallel *bus = devm_kzalloc(sim->dev, sizeof(*bus), GFP_KERNEL);
	int ret;

	if (!bus)
		return -ENOMEM;

	ret = device_property_read_u32_array(sim->dev, "sim,pins", bus->pins, PINS);
	if (ret)
		return dev_err_probe(sim->dev, ret, "sim,pins needs %d lines\n", PINS);

	/* There is no bridge to set the controller up, and so no boot time. */
	splc780_reset(&sim->lcd);
	sim->busy_until = 0;

	bus->gpio.changed = sim_parallel_changed;
	return sim_gpio_add(sim, &bus->gpio);
}
