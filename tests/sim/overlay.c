// SPDX-License-Identifier: GPL-2.0-only
/*
 * Lets tests build boards while the kernel runs: write a compiled overlay to
 * "apply", read its number from "applied", and write that to "remove".
 */

#include <linux/debugfs.h>
#include <linux/of.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "compat.h"
#include "sim.h"

static u32 applied;

static ssize_t sim_apply_write(struct file *file, const char __user *user, size_t len, loff_t *pos)
{
	void *blob = memdup_user(user, len);
	int id = 0, ret;

	if (IS_ERR(blob))
		return PTR_ERR(blob);

	ret = sim_overlay_apply(blob, len, &id);
	kfree(blob);
	applied = id;
	return ret ?: len;
}

static const struct file_operations sim_apply_fops = {
	.owner = THIS_MODULE,
	.write = sim_apply_write,
};

static int sim_remove_set(void *unused, u64 value)
{
	int id = value;

	return of_overlay_remove(&id);
}
DEFINE_DEBUGFS_ATTRIBUTE(sim_remove_fops, NULL, sim_remove_set, "%llu\n");

void sim_overlay_init(struct dentry *root)
{
	debugfs_create_file("apply", 0200, root, NULL, &sim_apply_fops);
	debugfs_create_u32("applied", 0444, root, &applied);
	debugfs_create_file_unsafe("remove", 0200, root, NULL, &sim_remove_fops);
}
