#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The first process of test_races.py: do everything at once, then see that all is well.

/bin/busybox --install -s /bin
mkdir -p /proc /sys /dev /done /behind
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t debugfs debugfs /sys/kernel/debug
mount -t devtmpfs devtmpfs /dev
for module in charlcd lcd-sim nhd-lcd nhd-lcd-i2c nhd-lcd-spi nhd-lcd-serdev; do
	insmod /$module.ko
done
sim=/sys/kernel/debug/lcd-sim
dd if=/board.dtbo of=$sim/apply bs=64k
sleep 2
devices=$(readlink -f /sys/class/tty/ttyLCD0/device; readlink -f /sys/class/tty/ttyLCD1/device;
	  readlink -f /sys/class/tty/ttyLCD2/device)

# The writers use copies of the nodes. In /dev, they would make a plain file in place of
# a node whose display is unbound.
mkdir /nodes
cp -a /dev/lcd* /dev/ttyLCD* /nodes

# again NAME COMMAND...: repeat until the time is up, and leave the numbers of rounds
# and of those that succeeded. /behind has the NAME until two rounds are done.
again() {
	name=$1 n=0 good=0
	shift
	touch "/behind/$name"
	until [ -e /stop ]; do
		"$@" && good=$((good + 1))
		n=$((n + 1))
		[ $n != 2 ] || rm "/behind/$name"
	done 2>/dev/null
	echo "rounds $name $n $good" >"/done/$name"
}

text() {
	printf '\f%s é€\n\033[LG1%02x;\1\033[L*\033[LL\033[L-\033[L+\033[2;3Hñ\033c\n' \
		"$n" $((n % 32))
}

# It holds the node open across an unbind.
write() {
	{ text && usleep 3000 && text && usleep 50000 && text; } >"$1"
}

drain() {
	stty -F "$1" opost
}

store() {
	for setting in contrast=$((n % 50 + 1)) brightness=$((n % 8 + 1)) redraw=1 show_info=baud \
		refresh_ms=$((n % 2 * 20)) controller_command=1 charset=utf-8 byte_gap_us=180 \
		heal_ms=$((n % 2 * 30)) scroll_step_ms=$((n % 3 * 5)) \
		light_timeout_ms=$((n % 4 * 7)) light=$((n % 2)); do
		echo "${setting#*=}" >"$1/${setting%=*}"
	done
	cat "$1/screen" "$1"/backlight/*/actual_brightness >/dev/null
	for light in "$1"/backlight/*/brightness; do
		echo 3 >"$light"
	done
}

rows() {
	echo "title $((n / 4)) of a café that does not fit" >"$1/row$((n % 4))"
	cat "$1"/row[0-3] >/dev/null
	usleep 20000
}

# One writer pauses in the middle of its lines, and another comes and goes beside it.
row_nodes() {
	{ printf '>\vtitle %s of a caf\303' "$n" && usleep 150000 && printf '\251\v3:07\nmore' &&
		usleep 100000; } >"$1/row0" &
	echo "line $n" >"$1/row$((n % 4))"
	cat "$1"/row[0-3] >/dev/null
	wait $!
}

# These take turns: the device tree has the old address and rate, and a module that
# is without power for long just as it moves cannot be followed.
rebind() {
	driver=$(readlink -f "$1/driver")
	echo power 0 >"$sim/$5/control"
	usleep 200000
	echo power 1 >"$sim/$5/control"
	sleep 1
	until echo "$3" >"$1/$2"; do usleep 100000; done
	until echo "$4" >"$1/$2"; do usleep 100000; done
	echo "${1##*/}" >"$driver/unbind"
	usleep 100000
	until echo "${1##*/}" >"$driver/bind"; do usleep 100000; done
}

fault() {
	echo "refuse $((n % 40))" >$sim/i2c/control
	echo "lose $((n % 40))" >$sim/spi/control
	usleep 300000
}

again lcd write /nodes/lcd &
again fault fault &
number=0
for device in $devices; do
	again tty$number write /nodes/ttyLCD$number &
	again drain$number drain /dev/ttyLCD$number &
	again store$number store "$device" &
	again rows$number rows "$device" &
	again nodes$number row_nodes /nodes/lcd$number &
	case $device in
	*serial*) again rebind$number rebind "$device" baud 57600 115200 uart & ;;
	*spi*) again rebind$number rebind "$device" address 0x2c 0x28 spi & ;;
	*) again rebind$number rebind "$device" address 0x2c 0x28 i2c & ;;
	esac
	number=$((number + 1))
done
sleep 45
# A slow or busy host needs more time.
until rmdir /behind 2>/dev/null; do sleep 1; done
touch /stop
wait
cat /done/*

for bus in i2c spi uart; do
	echo mend >$sim/$bus/control
done
sleep 5
for device in $devices; do
	echo 0 >"$device/refresh_ms"
	printf '\fall is well' >"/dev/$(ls "$device/tty")"
	echo 1 >"$device/redraw"
done
# The simulated UART delivers its bytes from a worker, which can be late on a busy host.
sleep 1
grep -h codes $sim/*/state
grep debug_locks /proc/lockdep_stats
echo "cpus $(nproc)"
echo "guest: exit 0"
poweroff -f
