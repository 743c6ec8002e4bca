# SPDX-License-Identifier: GPL-2.0-only
# What can go wrong on a Raspberry Pi between config.txt and the device tree.

# each_overlay FUNCTION CONFIG: run "FUNCTION CONFIG LINES" for each overlay line of a display
each_overlay() {
	lines_like "$2" 'dtoverlay=nhd-' | while read -r place _; do
		"$1" "$2" "$(scope "$2" "$place")"
	done
}

# The overlays need the labels of Raspberry Pi's own device trees
check_tree() (
	advice=$("$SHARE/boot-overlays" mainline) &&
		problem_with_advice "This Pi has booted with mainline's device tree." "$advice"
)

check_config() {
	[ "$(lines_like "$1" dtoverlay=nhd-lcd)" ] && finds check_tree && return
	if { check_duplicates "$1"; each_overlay check_lines "$1"; } | grep -a ''; then
		# The next boot could put a console on the display's UART.
		echo "Then run nhd-lcd-check again, before you reboot."
	else
		each_overlay check_firmware_log "$1"
	fi
}

check_duplicates() (
	lines=$(lines_like "$1" 'dtoverlay=nhd-' | while read -r line; do
		own=$(scope "$1" "${line%% *}")
		address=$(words "$own" | sed -n 's/^addr=//p' | tail -n 1)
		printf '%s@%d %s\n' "$(chosen_bus "$1" "$own")" "${address:-0x28}" "$line"
	done 2>/dev/null | awk '
		$3 != "-" { next }
		{ display = $1; sub(/^[^ ]+ /, "") }
		display in earlier { print earlier[display]; print }
		{ earlier[display] = $0 }' | grep -a .) &&
		problem "Two lines describe the same display. The later line overrides the other." \
			"$lines" "Keep the line that is right, and remove the other line."
)

check_lines() (
	name=$(words "$2" | head -n 1) bus=$(chosen_bus "$@")
	find "$ROOT$PI_BOOT" -name 'nhd-*' 2>/dev/null | grep -qF "/$name.dtbo" ||
		problem "$PI_BOOT has no overlay named \"$name\"." "$2" "Write nhd-lcd-i2c,
			nhd-lcd-spi or nhd-lcd-uart, with a comma before each parameter. If the
			name is right, install the driver again."
	printf '%s\n' "$2" | while read -r line; do
		! printf '%s\n' "${line#* * }" | grep -qE '^[^#]{98}[^# ]' ||
			problem "The firmware reads only 98 characters of a line." "$line" \
				"Shorten the line. Move some parameters to a dtparam= line below."
		model=$(words "$line" | sed -n 's/^model=//p' | tail -n 1)
		[ -z "$model" ] || model_names | tr ' ' '\n' | grep -qxF -- "$model" ||
			problem "There is no model \"$model\"." "$line" "The overlay takes no part
				numbers. Use one of these names:" "$(model_names)"
		moved=$(words "$line" | grep -E "^${bus%%[01]*}[01]=" | grep -v "^$bus=") &&
			problem "Below the display's overlay line, this line moves the display from
				$bus to ${moved%%=*}." "$line" \
				"Put this line above the overlay line."
	done
	check_uart "$1" "$2" "$bus"
)

# check_uart CONFIG LINES BUS
check_uart() {
	case $3:$(header_uart "$1"):$(header_uart "") in
	uart0:uart0:*)
		check_firmware_output "$1"
		check_cmdline "$1" ;;
	uart1:uart1:*)
		check_firmware_output "$1"
		finds check_cmdline "$1" || [ "$(setting "$1" enable_uart 0)" = 1 ] ||
			printf '%s\n' "$2" | grep -q '^[^ ]* ?' ||
			problem "The UART on GPIO 14 is off without enable_uart=1." "$2" \
				"Add the line enable_uart=1 at the end of the file, under [all]." ;;
	uart0:uart1:*)
		[ "$(lines_like "$1" 'dtparam=(.*,)?krnbt=off')" ] ||
			problem "On this board, uart0 belongs to Bluetooth and is not on GPIO 14." \
				"$2" "Remove uart0, or put dtoverlay=disable-bt above the line." ;;
	uart1:uart0:uart1)
		[ "$(lines_like "$1" dtoverlay=uart1)" ] ||
			problem "The line gets uart1, but a Bluetooth overlay puts uart0 on
				GPIO 14." "$2" "Put the line below that overlay, without uart1." ;;
	esac
}

check_firmware_output() (
	for option in uart_2ndstage enable_rp1_uart; do
		[ "$(setting "$1" $option 0)" = 0 ] ||
			problem "With this line, the firmware can print on GPIO 14 at each boot.
				That text can change the display's saved address and baud rate." \
				"$(lines_like "$1" $option= | tail -n 1)" "Delete the line."
	done
)

# Find a console before the reboot, which would send the console's text to the display.
check_cmdline() (
	file=$PI_BOOT/$(setting "$1" os_prefix current/)$(setting "$1" cmdline cmdline.txt)
	[ -e "$ROOT$file" ] || file=$PI_BOOT/$(setting "$1" cmdline cmdline.txt)
	# On a Pi 5, serial0 is the debug connector unless one of these settings moves serial0.
	if [ "$(family)" = "[pi5]" ] && [ "$(setting "$1" enable_uart 0)" != 1 ] &&
		[ -z "$(lines_like "$1" 'dtparam=(.*,)?uart0_console(=on|=1|,|$)')" ]; then
		ports=ttyAMA0
	elif [ -e "$ROOT$file" ] && ! grep -q console= "$ROOT$file"; then
		console_problem "$file names no console, so the kernel takes the display's UART." \
			"Then add console=tty1 to the line in that file."
	fi
	word=$(grep -soE "console=(${ports:-serial0|ttyS0|ttyAMA0})[,0-9a-z]*" "$ROOT$file") &&
		console_problem "In $file, ${word%%,*} puts a console on the display's UART." \
			"Then delete $word from that file, and keep or add console=tty1."
)

check_reboot() (
	[ "$(lines_like "$1" dtoverlay=nhd-)" ] || return
	# A Pi has no clock: its time starts from the last shutdown, a little after the boot.
	# A time in the future comes from another computer.
	file=$(find "$ROOT$PI_BOOT" \( -name '*.txt' -o -name 'nhd-*' \) \
		-exec stat -c '%Y %n' {} + |
		awk -v booted="$(sed -n 's/^btime //p' "$ROOT/proc/stat")" -v now="$(date +%s)" '
			$1 > booted + 30 && $1 <= now + 2 { print $2; exit }' | grep .) &&
		problem "${file#"$ROOT"} has changed since the last boot." "" "Reboot."
)

# The log names an overlay that fails after its errors, and an overlay that loads before them.
# The board's own parameters cause errors too, so an error must quote a word of the overlay
# line, or a value from a dtparam= line.
check_firmware_log() (
	words=$(printf '%s\n' "$2" | sed '2,$s/[=,][^=,]*=/,/g' | tr '=:\n' ',,,')
	name=$(words "$2" | head -n 1)
	errors=$(vclog -m 2>/dev/null | WORDS=$words awk -F "'" -v name="$name" '
		{ sub(/^[0-9.]*: /, ""); quoted = index(ENVIRON["WORDS"], "," $2 ",") }
		/^Failed.* overlay / { if (index($2, name)) print held $0; held = ours = ""; next }
		/^(Loaded overlay|Read command line)/ { ours = $2 == name }
		ours && quoted && /^(dterror|Failed to|Unknown dtparam)/ { print; held = ""; next }
		{ held = /^dterror/ ? held $0 "\n" : "" }' | grep -a .) || return
	finds check_reboot "$1" || problem "The firmware rejected a line, or a part of a line." \
		"$(printf '%s\n' "$2" "$errors")" "Compare the line with $SHARE/README.overlays, and
		remove any comment. If the line is right, copy the files in $SHARE/overlays to the
		firmware's overlay folder (see os_prefix= and overlay_prefix=). Then reboot."
)

# check_applied CONFIG LINES: for an overlay line that left no node in the device tree
check_applied() {
	problem "The firmware did not apply this line." "$2" "Check these possible causes:"
	printf '%s\n' "$2" | sed -n '1s/^[^ ]* ?\([^ ]*\).*/- The filter \1 hides the line./p'
	say "- You have not rebooted since you added the line."
	say "- The firmware rejected the line, or a comment in the line. See:" "sudo vclog -m"
	say "- This system uses another config.txt, or its boot loader has its own device tree."
}

# For a Raspberry Pi that reads no overlay line for a display
check_missing_line() (
	# Volumio and older Ubuntus overwrite config.txt, and include a file for the user's lines.
	file=$(lines_like "$1" 'include user(config|cfg).txt' | sed 's/.* //; q')
	file=$PI_BOOT/${file:-config.txt}
	problem "This board reads no overlay line for the display, and no port is attached." "" \
		"Follow the advice that fits your display:"
	[ -z "$(usb_ports)" ] || advise_attach "$(usb_ports)"
	printf '%s\n' "$1" | grep -ai 'dtoverlay.*nhd' | while read -r place filter text; do
		case $text in
		"#"*) why="is a comment, so the firmware skips it" ;;
		dtoverlay=nhd-*) why="is under the filter $filter. Move the line under [all]" ;;
		*) why="does not start with exactly dtoverlay=nhd-lcd-" ;;
		esac
		say "- This line $why:" "$place $filter $text"
	done
	[ "$PI_BOOT" != /boot ] && line=$(grep -sn '^dtoverlay=nhd-' "$ROOT/boot/config.txt") &&
		say "- This system reads only $file. Move:" \
			"/boot/config.txt:${line%%:*} - ${line#*:}"
	say "- If you have no line, add this line for I2C and reboot. For SPI, write nhd-lcd-spi.
		For the UART, write nhd-lcd-uart, and run nhd-lcd-check again before you reboot." \
		"printf '\\n[all]\\ndtoverlay=nhd-lcd-i2c\\n' | sudo tee -a $file"
)

# The parallel display uses the kernel's own driver, hd44780, and has no terminal to test.
is_parallel() {
	[ "$(lines_like "$1" dtoverlay=nhd-0220dz)" ] &&
		[ -z "$(nodes; devices; lines_like "$1" dtoverlay=nhd-lcd)" ]
}

check_parallel() {
	if [ ! -d "$TREE/nhd-0220dz" ]; then
		finds check_reboot "$1" || each_overlay check_applied "$1"
	elif [ ! -e "$ROOT/sys/bus/platform/drivers/hd44780/nhd-0220dz" ]; then
		problem "The driver hd44780 has not taken the NHD-0220DZ." "" "Check these causes:"
		say "- The driver is not loaded, or is missing:" "sudo modprobe hd44780"
		say "- Another overlay uses the pins:" "sudo dmesg | grep -E 'hd44780|pinctrl'"
	fi
}
