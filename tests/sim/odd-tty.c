// SPDX-License-Identifier: GPL-2.0-only
/*
 * /dev/ttyODD0, a serial port whose driver takes less care than those for USB adapters.
 * It throws its bytes away. When it is removed, it can still be opened after the hang-up.
 * With "sim,no-hangup" it has no hangup operation, like the USB gadget's driver.
 */

#include <linux/delay.h>
#include <linux/property.h>
#include <linux/tty.h>

#include "compat.h"
#include "sim.h"

static struct tty_driver *driver;
static struct tty_port port;

static int sim_odd_open(struct tty_struct *tty, struct file *file)
{
	tty_port_tty_set(&port, tty);
	return 0;
}

static void sim_odd_hangup(struct tty_struct *tty)
{
	tty_port_tty_set(&port, NULL);
}

static sim_tty_ssize_t sim_odd_write(struct tty_struct *tty, const u8 *buf, sim_tty_size_t len)
{
	return len;
}

static void sim_odd_set_termios(struct tty_struct *tty, const struct ktermios *old)
{
}

static const struct tty_operations sim_odd_ops = {
	.open = sim_odd_open,
	.hangup = sim_odd_hangup,
	.write = sim_odd_write,
	.set_termios = sim_odd_set_termios,
};

static const struct tty_operations sim_no_hangup_ops = {
	.open = sim_odd_open,
};

static void sim_odd_remove(void *unused)
{
	struct tty_struct *tty = tty_port_tty_get(&port);

	if (tty)
		tty_vhangup(tty);
	tty_kref_put(tty);
	usleep_range(5000, 6000);
	tty_unregister_device(driver, 0);
	tty_unregister_driver(driver);
	tty_driver_kref_put(driver);
	tty_port_destroy(&port);
}

int sim_odd_tty_add(struct sim *sim)
{
	bool no_hangup = device_property_present(sim->dev, "sim,no-hangup");
	int ret;

	driver = tty_alloc_driver(1, TTY_DRIVER_REAL_RAW | TTY_DRIVER_DYNAMIC_DEV);
	if (IS_ERR(driver))
		return PTR_ERR(driver);

	driver->name = "ttyODD";
	driver->type = TTY_DRIVER_TYPE_SERIAL;
	driver->init_termios = tty_std_termios;
	tty_set_operations(driver, no_hangup ? &sim_no_hangup_ops : &sim_odd_ops);
	tty_port_init(&port);

	ret = tty_register_driver(driver);
	if (ret) {
		tty_driver_kref_put(driver);
		return ret;
	}

	ret = PTR_ERR_OR_ZERO(tty_port_register_device(&port, driver, 0, sim->dev));
	return devm_add_action_or_reset(sim->dev, sim_odd_remove, NULL) ?: ret;
}
