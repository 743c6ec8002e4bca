#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The first process of a Raspberry Pi in QEMU: load what the device tree needs, and run /script.

/bin/busybox --install -s /bin
mkdir -p /proc /sys
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t debugfs debugfs /sys/kernel/debug
mount -t devtmpfs devtmpfs /dev
exec >/dev/console 2>&1

# Mark a moment at which to look at the glass, after a second or as many as given.
look() {
	sleep "${1:-1}"
	printf '\036'
	sleep 0.1
}

modprobe i2c-bcm2835
# QEMU's SPI controller has no interrupt.
modprobe spi-bcm2835 polling_limit_us=1000
cat /sys/bus/i2c/devices/*/modalias /sys/bus/spi/devices/*/modalias \
	/sys/bus/serial/devices/*/modalias 2>/dev/null | xargs -n 1 modprobe -q
sleep 5
(cd /sys/kernel/debug/clk && echo "clocks $(cat vpu/clk_rate) $(cat uart/clk_rate)")

# shellcheck source=/dev/null
(set -e && . /script)
echo "guest: exit $?"
sleep 86400
