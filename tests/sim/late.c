// SPDX-License-Identifier: GPL-2.0-only
/* A board whose CPU takes "late_us" to wake up, each time that it has been idle. */

#include <linux/debugfs.h>
#include <linux/delay.h>
#include <trace/events/power.h>

#include "sim.h"

static u32 late_us;

static void sim_late_probe(void *unused, unsigned int state, unsigned int cpu)
{
	if (late_us && state == PWR_EVENT_EXIT)
		udelay(late_us);
}

void sim_late_init(struct dentry *root)
{
	WARN_ON(register_trace_cpu_idle(sim_late_probe, NULL));
	debugfs_create_u32("late_us", 0644, root, &late_us);
}

void sim_late_exit(void)
{
	unregister_trace_cpu_idle(sim_late_probe, NULL);
	tracepoint_synchronize_unregister();
}
