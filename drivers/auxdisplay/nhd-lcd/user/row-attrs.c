// SPDX-License-Identifier: GPL-2.0-only
/* The attributes row0 to row3. Each write replaces the row's line. */

#include <linux/slab.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "../text/reader.h"
#include "../text/row.h"
#include "user.h"

static unsigned int nhd_row_number(const struct attribute *attr)
{
	return attr->name[strlen("row")] - '0';
}

static ssize_t nhd_row_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct nhd_lcd *lcd = dev_get_drvdata(dev);
	size_t size;

	/* sysfs_emit() would stop at a NUL, but here a NUL means glyph 0. */
	spin_lock_irq(&lcd->lock);
	size = nhd_row_read(&lcd->screen, nhd_row_number(&attr->attr), buf, PAGE_SIZE - 1);
	spin_unlock_irq(&lcd->lock);
	return size;
}

/* Return the last line in @buf as a single part, or NULL if there is no memory. */
static struct nhd_line *nhd_row_last_line(struct nhd_lcd *lcd, const u8 *buf, size_t count)
{
	struct nhd_reader reader = { .parts_max = 1, .part_max = count };
	enum nhd_charset charset = READ_ONCE(lcd->screen.charset);
	u8 user_glyphs = READ_ONCE(lcd->screen.user_glyphs);
	const u8 *end = buf + count, *at;
	struct nhd_line *line;

	if (count && end[-1] == '\n')
		end--;
	for (at = end; at > buf && at[-1] != '\n';)
		at--;

	reader.text = kmalloc(NHD_READER_SIZE(1, count), GFP_KERNEL);
	if (!reader.text)
		return NULL;
	while (at < end)
		nhd_reader_feed(&reader, *at++, charset, user_glyphs);
	nhd_reader_feed(&reader, '\r', charset, user_glyphs);

	line = kmalloc(nhd_line_size(reader.size), GFP_KERNEL);
	if (line)
		nhd_line_make(line, reader.text, reader.size, charset, false);
	kfree(reader.text);
	return line;
}

static ssize_t nhd_row_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct nhd_lcd *lcd = dev_get_drvdata(dev);
	struct nhd_line *line;
	size_t whole = count;

	/* sysfs cuts a write at a page. Leave the cut line for the next write. */
	if (count == PAGE_SIZE) {
		while (whole && buf[whole - 1] != '\n')
			whole--;
		count = whole ?: count;
	}

	line = nhd_row_last_line(lcd, buf, count);
	if (!line)
		return -ENOMEM;
	if (line->cut) {
		kfree(line);
		return -EMSGSIZE;
	}

	spin_lock_irq(&lcd->lock);
	line = nhd_row_replace(&lcd->screen, nhd_row_number(&attr->attr), line);
	nhd_lcd_written(lcd);
	spin_unlock_irq(&lcd->lock);
	kfree(line);
	return count;
}

/* A row may show private text, so only the owner and the group can read a row. */
static struct device_attribute nhd_row_files[NHD_ROWS_MAX] = {
	__ATTR(row0, 0660, nhd_row_show, nhd_row_store),
	__ATTR(row1, 0660, nhd_row_show, nhd_row_store),
	__ATTR(row2, 0660, nhd_row_show, nhd_row_store),
	__ATTR(row3, 0660, nhd_row_show, nhd_row_store),
};

static struct attribute *nhd_row_attrs[] = {
	&nhd_row_files[0].attr,
	&nhd_row_files[1].attr,
	&nhd_row_files[2].attr,
	&nhd_row_files[3].attr,
	NULL
};

static umode_t nhd_row_mode(struct kobject *kobj, struct attribute *attr, int y)
{
	struct nhd_lcd *lcd = dev_get_drvdata(kobj_to_dev(kobj));

	return y < lcd->screen.rows ? attr->mode : 0;
}

const struct attribute_group nhd_rows_group = {
	.attrs = nhd_row_attrs,
	.is_visible = nhd_row_mode,
};
