// SPDX-License-Identifier: GPL-2.0-only
/* Newhaven serial character LCDs and their clones: a display's life from probe to removal. */

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/reboot.h>
#include <linux/regulator/consumer.h>
#include <linux/suspend.h>

#include "display.h"
#include "models.h"
#include "user/user.h"

static bool vt100;
module_param(vt100, bool, 0444);
MODULE_PARM_DESC(vt100, "Do not use charlcd, so that udev links /dev/lcd to /dev/ttyLCD0");

static struct dentry *nhd_debugfs;

static int nhd_lcd_power(struct nhd_lcd *lcd, bool on)
{
	int ret;

	if (!lcd->vdd || lcd->vdd_on == on)
		return 0;

	ret = on ? regulator_enable(lcd->vdd) : regulator_disable(lcd->vdd);
	if (!ret)
		lcd->vdd_on = on;
	return ret;
}

/*
 * A display in the device tree that the board booted with has had power since the boot,
 * so the boot rarely has to wait for it. Any other display may have been plugged in just
 * now. If a supply is on already, another device may have turned it on just now.
 */
static bool nhd_lcd_powered_since_boot(struct nhd_lcd *lcd)
{
	struct device_node *np = dev_of_node(lcd->dev);

	return np && !of_node_check_flag(np, OF_OVERLAY) && !lcd->vdd;
}

static void nhd_lcd_release(void *lcd)
{
	nhd_lcd_power(lcd, false);
	nhd_lcd_put(lcd);
}

/* The tty is hung up before the number is free, so that no old writer reaches a new display. */
static void nhd_lcd_withdraw(void *data)
{
	struct nhd_lcd *lcd = data;

	WRITE_ONCE(lcd->gone, true);
	wake_up_all(&lcd->progress);
	nhd_tty_hang_up(lcd);
	nhd_lcd_release_number(lcd);
}

static void nhd_lcd_remove(void *data)
{
	struct nhd_lcd *lcd = data;

	unregister_pm_notifier(&lcd->pm);
	debugfs_remove(lcd->debugfs);
	nhd_lcd_stop(lcd, NHD_STOP);
}

static int nhd_lcd_reboot(struct notifier_block *nb, unsigned long action, void *unused)
{
	nhd_lcd_stop(container_of(nb, struct nhd_lcd, reboot),
		     action == SYS_RESTART ? NHD_STOP : NHD_HALT);
	return NOTIFY_DONE;
}

/*
 * A write to a runtime-suspended port waits for a workqueue, and that workqueue is
 * already frozen when devices suspend. So send the last update before anything is frozen.
 */
static int nhd_lcd_pm_event(struct notifier_block *nb, unsigned long event, void *unused)
{
	struct nhd_lcd *lcd = container_of(nb, struct nhd_lcd, pm);

	switch (event) {
	case PM_SUSPEND_PREPARE:
	case PM_HIBERNATION_PREPARE:
	case PM_RESTORE_PREPARE:
		nhd_lcd_stop(lcd, NHD_STOP);
		break;
	default:
		/* If the suspend has failed early, nhd_lcd_resume() was not called. */
		if (READ_ONCE(lcd->stopped))
			nhd_lcd_restart(lcd);
	}
	return NOTIFY_DONE;
}

static void nhd_lcd_add_debugfs(struct nhd_lcd *lcd)
{
	lcd->debugfs = debugfs_create_dir(dev_name(lcd->dev), nhd_debugfs);
	debugfs_create_ulong("bytes", 0444, lcd->debugfs, &lcd->sender.bytes);
	debugfs_create_ulong("transfers", 0444, lcd->debugfs, &lcd->sender.transfers);
	debugfs_create_ulong("errors", 0444, lcd->debugfs, &lcd->sender.errors);
	debugfs_create_ulong("recoveries", 0444, lcd->debugfs, &lcd->recoveries);
}

/*
 * There is only one /dev/lcd, so a vt100 property on any display applies to all displays,
 * whichever of them probes first. Store the answer in the module parameter, which the
 * udev rules read.
 */
static bool nhd_wants_vt100(void)
{
	struct device_node *np;

	for_each_node_with_property(np, "vt100")
		if (of_device_is_available(np) && of_match_node(nhd_lcd_of_match, np))
			vt100 = true;
	return vt100;
}

/* Add charlcd before the other device files, so that its greeting cannot overwrite user text. */
static int nhd_lcd_publish(struct nhd_lcd *lcd)
{
	struct device *dev = lcd->dev;
	int ret;

	ret = nhd_backlight_add(lcd);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register the backlight\n");

	ret = nhd_lcd_take_number(lcd) ?: devm_add_action_or_reset(dev, nhd_lcd_withdraw, lcd);
	if (ret)
		return dev_err_probe(dev, ret,
				     "cannot get a tty number: use up to %d displays, with different aliases below lcd%d\n",
				     NHD_TTYS, NHD_TTYS);

	ret = nhd_wants_vt100() ? 0 : nhd_charlcd_add(lcd);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register /dev/lcd with charlcd\n");

	ret = nhd_row_devices_add(lcd);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register the rows in /dev/lcd%u\n",
				     lcd->index);

	ret = nhd_tty_add(lcd);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register /dev/ttyLCD%u\n", lcd->index);
	return 0;
}

/**
 * nhd_lcd_probe() - set up a display and give it to user space
 * @bus: the display's bus, which must last until the device's resources are released
 * @model: the display's model
 *
 * Return: 0, or an error that has been logged. Removal is automatic.
 */
int nhd_lcd_probe(struct nhd_bus *bus, const struct nhd_model *model)
{
	struct device *dev = bus->dev;
	struct regulator *vdd;
	struct nhd_lcd *lcd;
	int ret;

	if (!model)
		return dev_err_probe(dev, -ENODEV, "unknown model: set a compatible of nhd-lcd\n");

	vdd = devm_regulator_get_optional(dev, "vdd");
	if (IS_ERR(vdd) && PTR_ERR(vdd) != -ENODEV)
		return dev_err_probe(dev, PTR_ERR(vdd), "cannot get vdd-supply\n");

	lcd = nhd_lcd_alloc();
	if (!lcd)
		return -ENOMEM;

	bus->baud = bus->baud ?: NHD_BAUD_DEFAULT;
	bus->address = bus->address ?: NHD_ADDRESS_DEFAULT;
	lcd->dev = dev;
	lcd->model = model;
	lcd->vdd = IS_ERR(vdd) ? NULL : vdd;
	lcd->sender.bus = bus;
	lcd->plan.has_controller = model->has_controller;
	dev_set_drvdata(dev, lcd);

	ret = devm_add_action_or_reset(dev, nhd_lcd_release, lcd);
	if (ret)
		return ret;

	ret = nhd_lcd_read_properties(lcd);
	if (ret)
		return ret;

	ret = nhd_lcd_power(lcd, true);
	if (ret)
		return dev_err_probe(dev, ret, "cannot turn on vdd-supply\n");

	nhd_sender_power_up(&lcd->sender, nhd_lcd_powered_since_boot(lcd) ? 0 : ktime_get());
	ret = nhd_lcd_start(lcd);
	if (ret)
		return dev_err_probe(dev, ret, "no answer: %s\n", bus->advice);

	nhd_lcd_add_debugfs(lcd);
	ret = devm_add_action_or_reset(dev, nhd_lcd_remove, lcd);
	if (ret)
		return dev_err_probe(dev, ret, "cannot prepare for removal\n");

	/*
	 * Use a reboot notifier for every bus, because serdev has no shutdown callback.
	 * The low priority lets charlcd write "Power off." first.
	 */
	lcd->reboot.notifier_call = nhd_lcd_reboot;
	lcd->reboot.priority = -1;
	ret = devm_register_reboot_notifier(dev, &lcd->reboot);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register the reboot notifier\n");

	lcd->pm.notifier_call = nhd_lcd_pm_event;
	ret = register_pm_notifier(&lcd->pm);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register the suspend notifier\n");

	return nhd_lcd_publish(lcd);
}
EXPORT_SYMBOL_NS_GPL(nhd_lcd_probe, NHD_LCD_NS);

static int nhd_lcd_suspend(struct device *dev)
{
	struct nhd_lcd *lcd = dev_get_drvdata(dev);

	/*
	 * nhd_lcd_pm_event() has sent the last update. The display can be running again
	 * by now, since hibernation resumes the devices while it writes its image.
	 */
	nhd_lcd_stop(lcd, NHD_PAUSE);
	/* If the supply cannot be turned off, the system should still go to sleep. */
	nhd_lcd_power(lcd, false);
	return 0;
}

static int nhd_lcd_resume(struct device *dev)
{
	struct nhd_lcd *lcd = dev_get_drvdata(dev);
	int ret = nhd_lcd_power(lcd, true);

	nhd_lcd_restart(lcd);
	return ret;
}

EXPORT_NS_GPL_SIMPLE_DEV_PM_OPS(nhd_lcd_pm_ops, nhd_lcd_suspend, nhd_lcd_resume, NHD_LCD);

static int __init nhd_lcd_init(void)
{
	int ret;

	ret = nhd_worker_init();
	if (ret)
		return ret;

	ret = nhd_tty_init();
	if (ret)
		goto err_worker;

	ret = nhd_row_devices_init();
	if (ret)
		goto err_tty;

	nhd_debugfs = debugfs_create_dir("nhd-lcd", NULL);
	return 0;

err_tty:
	nhd_tty_exit();
err_worker:
	nhd_worker_exit();
	return ret;
}
module_init(nhd_lcd_init);

static void __exit nhd_lcd_exit(void)
{
	debugfs_remove(nhd_debugfs);
	nhd_row_devices_exit();
	nhd_tty_exit();
	nhd_worker_exit();
}
module_exit(nhd_lcd_exit);

MODULE_DESCRIPTION("Newhaven serial character LCD core");
MODULE_VERSION(NHD_LCD_VERSION);
MODULE_LICENSE("GPL");
