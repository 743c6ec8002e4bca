# SPDX-License-Identifier: GPL-2.0-only
# The links that the kernel and udev make, from the device tree to a node that a user can write.
# Each check_ function returns if its link holds. None changes anything.
# shellcheck shell=sh disable=SC2034,SC2154 # the parts of nhd-lcd-check share their variables

newline='
'
models='nhd-0[24][12][06][kd]3z|dm-lcd2004-408|pcm1602ks'
tree=$root/sys/firmware/devicetree/base
console_cure="Take the serial port's console= out of cmdline.txt, or out of the boot loader's \
arguments, and reboot. Until then, unplug the display's RX: what a console sends can change the \
address and the baud rate that the display has saved."

# broken PROBLEM CURE
broken() {
	printf 'Problem: %s\nCure: %s\n\n' "$1" "$2" | fold -s
	exit 1
}

# The strings of a device tree property, run together, or nothing
property() {
	[ ! -e "$1" ] || tr -d '\0' <"$1"
}

# Find the device tree's $nodes and the buses' $devices that are displays. On a Raspberry Pi,
# $boot has config.txt, and $slot the overlays and cmdline.txt.
survey() {
	board=$(property "$tree/model")
	nodes=$(grep -rlsE --include=compatible "$models" "$tree")
	devices=$(grep -lsE "$models" "$root"/sys/bus/i2c/devices/*/modalias \
		"$root"/sys/bus/spi/devices/*/modalias "$root"/sys/bus/serial/devices/*/modalias)

	for boot in /boot/firmware /boot ""; do
		[ ! -e "$root$boot/config.txt" ] || break
	done
	slot=$boot
	[ ! -d "$root$boot/current/overlays" ] || slot=$boot/current
	read_config
}

# have_module NAME: whether the running kernel has it, in a file or built in
have_module() {
	grep -qs "/$1\.ko" "$root/lib/modules/$release/modules.dep" \
		"$root/lib/modules/$release/modules.builtin"
}

check_kernel_module() {
	release=$(uname -r)
	[ ! -d "$root/sys/module/nhd_lcd" ] && ! have_module nhd-lcd || return 0

	problem="The kernel module is not built for the running kernel, $release."
	case $release in
	[0-5].* | 6.0.*) broken "$problem" "Upgrade to Linux 6.1 or later." ;;
	esac
	[ -d "$root/lib/modules/$release/kernel" ] ||
		broken "The running kernel, $release, is no longer installed." "Reboot."
	packages=$("$share/headers" 2>&1) || broken "$problem" "$(echo "$packages" | paste -sd ' ')"
	[ -d "$root/lib/modules/$release/build" ] ||
		broken "$problem Its headers are missing." "Install them, and reboot:
    sudo apt install $(echo "linux-headers-$release $packages" | paste -sd ' ')"
	broken "$problem" "Run sudo dkms autoinstall, and reboot. If that builds nothing, install the \
driver again."
}

check_description() {
	[ -z "$nodes$devices" ] || return 0

	[ "$boot" ] || broken "Nothing tells the kernel that there is a display." \
		"Add a node to the board's device tree, or name the display to its I2C bus:
    echo nhd-0420d3z 0x28 | sudo tee /sys/bus/i2c/devices/i2c-N/new_device"
	broken "The firmware did not apply the overlay at this boot." \
		"Reboot, if you have not since you added its line. Otherwise the firmware's log has the \
reason: run sudo nhd-lcd-check, or sudo vclog -m."
}

# The name of the tty that a UART's node would have, as a pattern
tty_of() {
	case $(property "$1/compatible") in
	*aux-uart*) echo ttyS0 && return ;;
	*pl011*) stem=ttyAMA ;;
	*) stem='tty[A-Za-z]+' ;;
	esac
	for alias in "$tree"/aliases/uart* "$tree"/aliases/serial*; do
		[ "$tree$(property "$alias")" != "$1" ] || { echo "$stem${alias##*[a-z]}" && return; }
	done
	return 1
}

check_console() {
	for node in $nodes; do
		# On I2C and SPI it has an address.
		[ ! -e "${node%/*}/reg" ] || continue
		port=$(tty_of "${node%/*/*}") || continue
		port=$(grep -soE "^$port " "$root/proc/consoles") &&
			broken "The display's UART, ${port% }, is also a console." "$console_cure"
	done
	return 0
}

# A node that gets no device leaves no line of the driver's in the log.
check_controllers() {
	for node in $nodes; do
		node=${node%/*} parent=${node%/*}
		for alias in $devices; do
			[ "$(readlink -f "${alias%/*}/of_node")" != "$node" ] || continue 2
		done

		case $(property "$parent/status")$(property "$node/status") in *disabled*)
			# Beside another display, this one may be disabled on purpose.
			[ -z "$devices" ] || continue
			broken "The device tree disables ${node#"$tree"}, or its bus." \
				"Set both to \"okay\". On a Raspberry Pi, look in config.txt for a line that \
turns the bus off."
			;;
		esac
		! grep -qs aux-spi "$parent/compatible" ||
			broken "Before the Pi 5, spi1 lacks the SPI mode that the display needs." \
				"Use spi0, or on a Pi 4 one of spi3 to spi6."
		[ ! -d "$parent/bluetooth" ] || [ "$(property "$parent/bluetooth/status")" = disabled ] ||
			broken "The display's UART is Bluetooth's." \
				"Leave uart0 out of the overlay line, or put dtoverlay=disable-bt above it."
		broken "The kernel made no device for ${node#"$tree"}." \
			"Look in dmesg for the bus's own driver: it may be missing, or another device may \
have the address or the chip select."
	done
}

# The name of the kernel module for a device's directory, less "nhd-lcd-"
bus_of() {
	case $1 in
	*/bus/i2c*) echo i2c ;;
	*/bus/spi*) echo spi ;;
	*) echo serdev ;;
	esac
}

check_devices() {
	for found in $devices; do
		found=${found%/*}
		[ ! -e "$found/driver" ] || continue
		name=${found##*/} module=nhd-lcd-$(bus_of "$found") release=$(uname -r)
		driver=${found%/devices/*}/drivers/$module

		if [ ! -d "$driver" ]; then
			have_module "$module" ||
				broken "The kernel module $module is not built for $release." \
					"Install the driver again, and reboot."
			broken "The kernel module $module is not loaded." \
				"Run sudo modprobe $module, which says why if it cannot."
		fi

		# The last word is the driver core's, which adds nothing.
		why=$(dmesg 2>/dev/null | grep -F "$module $name: " | grep -v ': probe with driver' |
			tail -n 1)
		[ "$why" ] || why=$(grep -s "^${name}[[:space:]]" "$root/sys/kernel/debug/devices_deferred")
		broken "The driver has not taken the display $name:
${why:-Its reason is in the log of the kernel, if you run this with sudo.}" \
			"Put that right, and reboot. If you change only the wiring, this is enough:
    echo $name | sudo tee ${driver#"$root"}/bind"
	done
}

check_group() {
	user=${SUDO_USER:-$(id -un)}
	[ "$user" != root ] || return 0

	group=$(stat -c %G "$root$tty")
	[ "$group" != root ] ||
		broken "Only root may write to $tty: udev has not applied the driver's rules." \
			"Run sudo udevadm trigger, or reboot."
	if [ -z "${SUDO_USER:-}" ] && id -nG | tr ' ' '\n' | grep -qx "$group"; then
		return 0
	fi
	id -nG "$user" | tr ' ' '\n' | grep -qx "$group" ||
		broken "$user is not in the group $group, so may not write to $tty." \
			"Run sudo adduser $user $group, and log in again."
	[ "${SUDO_USER:-}" ] ||
		broken "$user has joined the group $group since this login." "Log in again."
}
