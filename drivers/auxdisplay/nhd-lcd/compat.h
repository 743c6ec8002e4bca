/* SPDX-License-Identifier: GPL-2.0-only */
/* Every difference between the supported kernels, 6.1 and later. */
#ifndef NHD_LCD_COMPAT_H
#define NHD_LCD_COMPAT_H

#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 1, 0)
#error "nhd-lcd needs Linux 6.1 or later"
#endif

/* The member of struct i2c_driver whose function takes only the client */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
#define nhd_i2c_driver_probe	probe_new
#else
#define nhd_i2c_driver_probe	probe
#endif

/* hex2bin() has moved out of linux/kernel.h. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 4, 0)
#include <linux/hex.h>
#endif

/* The result and the count of tty_operations.write */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 6, 0)
#define nhd_tty_ssize_t		int
#define nhd_tty_size_t		int
#else
#define nhd_tty_ssize_t		ssize_t
#define nhd_tty_size_t		size_t
#endif

/* The result of serdev_device_ops.receive_buf: int, ssize_t in 6.8, then size_t */
#define nhd_serdev_size_t \
	typeof(((struct serdev_device_ops *)NULL)->receive_buf(NULL, NULL, 0))

/* The member of struct backlight_ops that ties it to a display, its argument and its result */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 10, 0)
struct fb_info;
#define nhd_backlight_controls	check_fb
#define nhd_backlight_display	struct fb_info
#define nhd_backlight_bool	int
#else
#define nhd_backlight_controls	controls_device
#define nhd_backlight_display	struct device
#define nhd_backlight_bool	bool
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define nhd_hrtimer_setup(timer, fn, clock, mode) \
	(hrtimer_init(timer, clock, mode), (timer)->function = (fn))
#else
#define nhd_hrtimer_setup	hrtimer_setup
#endif

/* FB_BLANK_UNBLANK before 6.11 */
#define NHD_BACKLIGHT_POWER_ON	0

#endif
