# SPDX-License-Identifier: GPL-2.0-only
# What any machine needs: the kernel module, and a description of the display.

# missing_packages MODULES_DIR: print what the build lacks, in the words of the script "packages"
missing_packages() {
	[ -d "$1/build" ] || echo headers
	"$SHARE/packages" --missing-tools
}

check_kernel_module() (
	dir=$ROOT/lib/modules/$(uname -r)
	what="The kernel module is not built for the running kernel, $(uname -r)."
	if [ -d "$ROOT/sys/module/nhd_lcd" ] ||
		grep -qs '/nhd-lcd\.ko' "$dir/modules.dep" "$dir/modules.builtin"; then
		return
	elif uname -r | grep -qE '^([0-5]|6\.0)\.'; then
		problem "$what" "" "Upgrade to Linux 6.1 or later."
	elif [ ! -d "$dir/kernel" ]; then
		problem "The running kernel, $(uname -r), is no longer installed." "" "Reboot."
	elif ! advice=$("$SHARE/headers" 2>&1); then
		problem "$what" "" "$advice"
	elif [ "$(missing_packages "$dir")" ]; then
		problem "$what" "" "Install the missing packages, and run nhd-lcd-check again:" \
			"$(missing_packages "$dir" | xargs "$SHARE/packages")"
	else
		problem "$what" "" "Build the module, and reboot. If this command builds nothing,
			install the driver again:" "sudo dkms autoinstall"
	fi
)

# The driver has the parameter dev_lcd only if it was built with charlcd.
explain_link() (
	dir=$ROOT/lib/modules/$(uname -r) parameters=$ROOT/sys/module/nhd_lcd/parameters
	[ -L "$ROOT/dev/lcd" ] && [ ! -e "$parameters/dev_lcd" ] &&
		grep -qs '/charlcd\.ko' "$dir/modules.dep" "$dir/modules.builtin" || return
	say "Note: /dev/lcd is a link to /dev/ttyLCD0. This kernel's charlcd is not one that the
		driver knows, so the driver was built without it. If programs for /dev/lcd now show
		wrong text, set the dialect to charlcd (in the overlay line, dialect=charlcd):" \
		"echo charlcd | sudo tee /sys/class/tty/ttyLCD0/device/dialect"
)

check_secure_boot() (
	[ ! -d "$ROOT/sys/module/nhd_lcd" ] || return
	dmesg 2>/dev/null | grep -qE 'module.* is rejected|unsigned module loading' || return
	advice=$("$SHARE/secure-boot-key" | grep .) &&
		problem_with_advice "Secure Boot has made the kernel refuse a module." "$advice"
)

# Print each port of a USB adapter, with the adapter's name.
usb_ports() (
	for port in "$ROOT"/sys/class/tty/ttyUSB* "$ROOT"/sys/class/tty/ttyACM*; do
		name=$(grep -hs . "$port"/device/../product "$port"/device/../../product | sed q)
		[ ! -e "$port" ] || echo "/dev/${port##*/} (${name:-USB})"
	done
)

# Print each built-in port that is no console. A port of type 0 has no hardware.
built_in_ports() {
	grep -lsvx 0 "$ROOT"/sys/class/tty/*/type | sed 's|/type$||; s|.*/||' |
		while read -r port; do
			grep -qs "^$port " "$ROOT/proc/consoles" || echo "/dev/$port (built in)"
		done
}

advise_attach() {
	say "- For a USB adapter or a serial port, attach the display. Write your own port and size,
		and add --keep to attach the display permanently. Ports found: ${1:-none}." \
		"sudo nhd-lcd-attach $(echo "${1:-/dev/ttyUSB0}" | sed 's/ .*//; q') --model 20x4"
}

check_kept() (
	advice=$("$SHARE/kept-displays" unplugged | grep .) || return
	problem_with_advice "No port matches a rule from nhd-lcd-attach --keep." "$advice"
	advise_attach "$(usb_ports)"
)

# check_described CONFIG: whether anything has told the kernel about a display
check_described() {
	[ -z "$(nodes; devices)" ] || return
	finds check_kept && [ -z "$(lines_like "$1" dtoverlay=nhd-)" ] && return
	finds check_tree && return
	if [ "$PI_BOOT" ]; then
		finds each_overlay check_applied "$1" || check_missing_line "$1"
	else
		problem "Nothing tells the kernel that there is a display." "" \
			"Follow the advice that fits your display:"
		advise_attach "$(usb_ports; built_in_ports)"
		say "- For I2C or SPI, add a node to the device tree. Or, for I2C bus N, run:" \
			"echo nhd-0420d3z 0x28 | sudo tee /sys/bus/i2c/devices/i2c-N/new_device"
	fi
}
