# SPDX-License-Identifier: GPL-2.0-only
# What can go wrong between the device tree and a device file that a user can write to.

# Print each model as "PART_NUMBER NAME...".
models() {
	tr -s '\t' ' ' <"$SHARE/models" | sed -En 's/^[^#,]*,([^ ]+)( [0-9]+){3} /\1 /p'
}

# Print the names that the overlays' model= takes, with one model on each line.
model_names() {
	models | cut -d ' ' -f 2-
}

board() {
	[ ! -e "$TREE/model" ] || tr -d '\0' <"$TREE/model"
}

# From a list of files, print the directory of each file that names a model.
naming_a_model() {
	xargs -r grep -lsF "$(models | cut -d ' ' -f 1)" | sed 's|/[^/]*$||'
}

nodes() {
	find "$TREE" -name compatible 2>/dev/null | naming_a_model
}

devices() {
	for bus in i2c spi serial; do
		printf '%s\n' "$ROOT/sys/bus/$bus"/devices/*/modalias
	done | naming_a_model
}

terminals() {
	find "$ROOT/sys/class/tty/" -maxdepth 1 -name 'ttyLCD*' 2>/dev/null | sed 's|.*/||' | sort
}

# console_problem WHAT CHANGE
console_problem() {
	problem "$1" "" "First unplug the display's RX wire: a console's text can change the saved
		address and baud rate. $2 Connect RX again when nhd-lcd-check finds no problem."
}

# Compare each UART that has a display with the consoles. Only a node on a UART has no address.
check_console() {
	nodes | while read -r node; do
		[ ! -e "$node/reg" ] || continue
		number=$(grep -lsE "$(dirname "${node#"$TREE"}")([^0-9a-f]|\$)" \
			"$TREE"/aliases/uart* "$TREE"/aliases/serial* | sed 's/.*[a-z]//; q')
		case $(tr -d '\0' <"${node%/*}/compatible") in
		*aux-uart*) port=ttyS0 ;;
		*pl011*) port=ttyAMA$number ;;
		*) port="tty[A-Za-z]+${number:-0}" ;;
		esac
		port=$(grep -soE "^$port " "$ROOT/proc/consoles") &&
			console_problem "The display's UART, ${port% }, is also a console." "Then
				remove the port's console= from the kernel's arguments, make sure
				that console=tty1 is there, and reboot. On a Raspberry Pi, that
				means deleting console=serial0,115200 from cmdline.txt."
	done
}

# check_buses CONFIG: each node needs a device, and each device needs the driver
check_buses() (
	used=$(devices | sed 's|$|/of_node|' | xargs -rn 1 readlink -f)
	nodes | grep -vxF "${used:-none}" | while read -r node; do
		if grep -qs disabled "$node/status" "${node%/*}/status"; then
			# If there is another display, this node may be disabled on purpose.
			[ "$used" ] || problem "${node#"$TREE"} or its bus is disabled." \
				"$(lines_like "$1" 'dtparam=.*(i2c|spi).*=off')" "Enable both."
		elif grep -qs aux-spi "${node%/*}/compatible"; then
			problem "Before the Pi 5, spi1 lacks the SPI mode that the display needs." \
				"$(lines_like "$1" 'dt.*spi1-')" \
				"Use spi0, or spi3 to spi6 on a Pi 4."
		else
			problem "The kernel made no device for ${node#"$TREE"}." "" "Look in dmesg.
				The bus may have no driver, or the address or chip select is taken."
		fi
	done
	devices | while read -r device; do
		[ -e "$device/driver" ] || check_probe "$1" "${device%/devices/*}" "${device##*/}"
		[ ! -e "$device/driver" ] || check_address "${device##*/}"
	done
)

# check_probe CONFIG BUS_DIR NAME: for a device that the driver has not taken
check_probe() (
	module=nhd-lcd-$(basename "$2" | sed s/serial/serdev/)
	if [ ! -d "$2/drivers/$module" ]; then
		problem "The kernel module $module is not loaded." "" "Load the module. If the
			module is not found, install the driver again." "sudo modprobe $module"
		return
	fi
	# The kernel's own line about a failed probe only repeats the error number.
	why=$({ grep -s "^$3[[:space:]]" "$ROOT/sys/kernel/debug/devices_deferred"
		dmesg 2>/dev/null | grep -F "$module $3: " | grep -v ': probe with'; } | tail -n 1)
	lines=$(lines_like "$1" "dtoverlay=nhd-lcd-$(basename "$2" | sed s/serial/uart/)")
	problem "The driver has not taken the display $3." "$(printf '%s\n' "$lines" "$why")" \
		"Remove the cause, and reboot. If you change only the wiring, just run:" \
		"echo $3 | sudo tee ${2#"$ROOT"}/drivers/$module/bind"
	case $(terminals):$3:$why in
	tty*) say "- The kernel also has $(terminals). If that is your only display and it works,
		the line or node for $3 is left over. Remove it, and change no wiring." ;;
	*-0050:*"no answer"*) say "- Remove addr=0x50, because 0x28 is the default." ;;
	:[0-9]*:*"no answer"*)
		wiring_causes i2c
		say "- The address may be wrong: the driver has tried 0x${3#*-00}. The default is
			0x28, and addr=28 without the 0x is a decimal number."
		saved_address "$3" ;;
	*"no answer"*) wiring_causes "${2##*/}" ;;
	*:) say "- To see the cause, run that command, and then run nhd-lcd-check with sudo." ;;
	esac
)

# check_address NAME: whether the driver has lost the display, and still reserves its new address
check_address() (
	line=$(dmesg 2>/dev/null | grep -E "nhd-lcd-i2c $1: .*(answers at|is back|saved address)" |
		tail -n 1 | grep -F 'answers at neither') || return
	[ -e "$ROOT/sys/bus/i2c/devices/${1%-*}-00$(printf %.2s "${line#* nor 0x}")" ] || return
	problem "The display has not answered since a change of its address." "$line" \
		"Check the display's power first."
	saved_address "$1"
)

# saved_address NAME: for a device on I2C, such as 1-0028
saved_address() {
	say "- The display may have saved another address. This command, from the package i2c-tools,
		shows it. Put it into addr= in the overlay line (or reg in the device tree), with 0x
		in front, and reboot. See address.rst in the driver's manual." \
		"sudo modprobe i2c-dev; sudo i2cdetect -a ${1%%-*}"
}

# wiring_causes BUS: print the possible causes of a display that gets no commands
wiring_causes() {
	case $1 in
	i2c) set -- "For I2C, only R1 must be closed" "SDA, SCL" ;;
	spi) set -- "For SPI, only R2 must be closed" "SCK, SDI, the chip select" ;;
	*) set -- "For a serial port, R1 and R2 must both be open" RX ;;
	esac
	say "- The supply voltage may be wrong. Check for 5 V between VDD and VSS."
	say "- The solder jumpers may choose another bus. $1. On a DisplayModule or a Precise
		Display, R1 and R2 are swapped. After a change, turn the power off and on."
	say "- A wire may be wrong, or may not carry 5 V levels. Check $2 and any level shifter."
}

check_plain_files() (
	files=$(find "$ROOT"/dev/lcd* "$ROOT"/dev/ttyLCD* -type f 2>/dev/null | sed "s|^$ROOT||" |
		grep -xE '/dev/(lcd[0-9]*|lcd[0-9]+/row[0-9]|ttyLCD[0-9]+)') &&
		problem "A program wrote to the display before the display existed. That created a
			plain file in place of a device file, so the text is not shown." "$files" \
			"Stop that program, delete the file, and run:" "sudo $SHARE/device-files $1"
)

check_device_files() {
	[ -c "$ROOT/dev/$1" ] && [ -c "$ROOT/dev/lcd${1#ttyLCD}/row0" ] && return
	problem "/dev/$1 or /dev/lcd${1#ttyLCD}/row0 is missing, or you cannot reach it." "" \
		"Make the device files again:" "sudo $SHARE/device-files $1"
}

# check_group TERMINAL: whether the user, or the user who ran sudo, may write to the terminal
check_group() (
	user=${SUDO_USER:-$(id -un)} group=$(stat -Lc %G "$ROOT/dev/$1")
	# Without a name, id prints the groups of this login.
	if [ "$user" = root ] || stat -Lc %a "$ROOT/dev/$1" | grep -q '[2367]$' ||
		id -nG ${SUDO_USER:+"$user"} | tr ' ' '\n' | grep -qxF "$group"; then
		return
	elif [ "$group" = root ] || [ "$group" = tty ]; then
		problem "/dev/$1 has the group $group, not the group of the serial ports." "" "Apply
			the udev rules again (without udev, see mdev.conf). If a unit has TTYPath=,
			write StandardOutput=file:/dev/$1 instead." "sudo udevadm trigger --settle"
	else
		advice=$("$SHARE/advise-group" "$group" "$user")
		problem_with_advice "$user may not write to /dev/$1." \
			"${advice:-Log in again. You joined the group $group after this login.}"
	fi
)
