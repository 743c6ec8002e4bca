// SPDX-License-Identifier: GPL-2.0-only
/* A GPIO chip with a pull-up on each line. The device on the lines decodes their changes. */

#include "compat.h"
#include "sim.h"

static int sim_gpio_output(struct gpio_chip *chip, unsigned int line, int level)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);
	unsigned long before;

	mutex_lock(&gpio->sim->lock);
	before = gpio->levels;
	__assign_bit(line, &gpio->levels, level);
	gpio->changed(gpio, gpio->levels & ~before, before & ~gpio->levels);
	mutex_unlock(&gpio->sim->lock);
	return 0;
}

static int sim_gpio_input(struct gpio_chip *chip, unsigned int line)
{
	return sim_gpio_output(chip, line, 1);
}

static sim_gpio_result sim_gpio_set(struct gpio_chip *chip, unsigned int line, int level)
{
	return (sim_gpio_result)sim_gpio_output(chip, line, level);
}

static int sim_gpio_get(struct gpio_chip *chip, unsigned int line)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);

	return !!(gpio->levels & ~gpio->pulled_low & BIT(line));
}

static int sim_gpio_direction(struct gpio_chip *chip, unsigned int line)
{
	return GPIO_LINE_DIRECTION_OUT;
}

int sim_gpio_add(struct sim *sim, struct sim_gpio *gpio)
{
	gpio->sim = sim;
	gpio->chip.label = "lcd-sim";
	gpio->chip.parent = sim->dev;
	gpio->chip.owner = THIS_MODULE;
	gpio->chip.base = -1;
	gpio->chip.ngpio = SIM_GPIO_LINES;
	gpio->chip.can_sleep = true;
	gpio->chip.get = sim_gpio_get;
	gpio->chip.set = sim_gpio_set;
	gpio->chip.get_direction = sim_gpio_direction;
	gpio->chip.direction_input = sim_gpio_input;
	gpio->chip.direction_output = sim_gpio_output;
	return devm_gpiochip_add_data(sim->dev, &gpio->chip, gpio);
}
