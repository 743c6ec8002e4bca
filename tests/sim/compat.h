/* SPDX-License-Identifier: GPL-2.0-only */
/* The kernels' differences for the simulator, which shares no code with the driver. */
#ifndef SIM_COMPAT_H
#define SIM_COMPAT_H

#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 6, 0)
#define sim_overlay_apply(blob, size, id)	of_overlay_fdt_apply(blob, size, id)
#define sim_tty_ssize_t				int
#define sim_tty_size_t				int
#else
#define sim_overlay_apply(blob, size, id)	of_overlay_fdt_apply(blob, size, id, NULL)
#define sim_tty_ssize_t				ssize_t
#define sim_tty_size_t				size_t
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 8, 0)
#define sim_serdev_alloc(dev, size)		serdev_controller_alloc(dev, size)
#define sim_serdev_ssize_t			int
#else
#define sim_serdev_alloc(dev, size)		serdev_controller_alloc(dev, dev, size)
#define sim_serdev_ssize_t			ssize_t
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define sim_hrtimer_setup(timer, fn) \
	(hrtimer_init(timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS), (timer)->function = (fn))
#else
#define sim_hrtimer_setup(timer, fn) \
	hrtimer_setup(timer, fn, CLOCK_MONOTONIC, HRTIMER_MODE_ABS)
#endif

/* The arguments of uart_port.serial_in and serial_out */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
#define sim_uart_int				int
#else
#define sim_uart_int				u32
#endif

/* The result of gpio_chip.set */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
#define sim_gpio_result				void
#else
#define sim_gpio_result				int
#endif

#endif
