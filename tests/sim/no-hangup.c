// SPDX-License-Identifier: GPL-2.0-only
/* /dev/ttyNOHUP0, a serial port whose driver has no hangup operation, like the USB gadget's. */

#include <linux/tty.h>

#include "sim.h"

static struct tty_driver *driver;
static struct tty_port port;

static int sim_no_hangup_open(struct tty_struct *tty, struct file *file)
{
	return 0;
}

static const struct tty_operations sim_no_hangup_ops = {
	.open = sim_no_hangup_open,
};

static void sim_no_hangup_remove(void *unused)
{
	tty_unregister_driver(driver);
	tty_driver_kref_put(driver);
	tty_port_destroy(&port);
}

int sim_no_hangup_add(struct sim *sim)
{
	int ret;

	driver = tty_alloc_driver(1, TTY_DRIVER_REAL_RAW);
	if (IS_ERR(driver))
		return PTR_ERR(driver);

	driver->name = "ttyNOHUP";
	driver->type = TTY_DRIVER_TYPE_SERIAL;
	driver->init_termios = tty_std_termios;
	tty_set_operations(driver, &sim_no_hangup_ops);
	tty_port_init(&port);
	tty_port_link_device(&port, driver, 0);

	ret = tty_register_driver(driver);
	if (ret) {
		tty_driver_kref_put(driver);
		return ret;
	}
	return devm_add_action_or_reset(sim->dev, sim_no_hangup_remove, NULL);
}
