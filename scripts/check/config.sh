# SPDX-License-Identifier: GPL-2.0-only
# The links that a Raspberry Pi's firmware makes, from config.txt to the device tree.
# shellcheck shell=sh disable=SC2154 # the parts of nhd-lcd-check share their variables

# The model filters that select this board
board_filters() {
	case $board in
	*"Pi 500"*) echo pi5 pi500 ;;
	*"Pi 5"*) echo pi5 ;;
	*"Module 5"*) echo pi5 cm5 ;;
	*"Pi 400"*) echo pi4 pi400 ;;
	*"Pi 4"*) echo pi4 ;;
	*"Module 4S"*) echo pi4 cm4s ;;
	*"Module 4"*) echo pi4 cm4 ;;
	*"Pi 3"*Plus*) echo pi3 pi3+ ;;
	*"Pi 3"* | *"Module 3"*) echo pi3 ;;
	*"Pi 2"*) echo pi2 ;;
	*"Zero 2"*) echo pi0 pi0w pi02 ;;
	*"Zero W"*) echo pi0 pi0w ;;
	*Zero*) echo pi0 ;;
	*"Pi Model"*) echo pi1 ;;
	esac
}

# Print the lines of a file and of those that it includes, without their indents.
config_lines() {
	sed 's/^[[:space:]]*//; s/[[:space:]]*$//' "$root$boot/$1" | while read -r line || [ "$line" ]; do
		case $line in
		"include "*)
			[ "$2" -gt 4 ] || [ ! -f "$root$boot/${line#* }" ] ||
				config_lines "${line#* }" $(($2 + 1))
			;;
		*) printf '%s\n' "$line" ;;
		esac
	done
}

# Sets $ours to our overlays' lines and the dtparam lines that belong to them, $filtered to
# one that this board may not read, and $uart_on if the UART on GPIO 14 has been enabled.
read_config() {
	ours='' filtered='' uart_on='' by_model='' by_other='' scope=''
	[ "$boot" ] || return 0
	filters=" $(board_filters) "
	case $filters in *" pi5 "*) uart_on=yes ;; esac

	while read -r line; do
		case $line in
		"[all]"*) by_model='' by_other='' ;;
		"[pi"* | "[cm"*)
			by_model=${line%%]*}]
			name=${line#?}
			case $filters in *" ${name%%]*} "*) by_model= ;; esac
			;;
		"["*) by_other=${line%%]*}] ;;
		esac

		case $by_model$by_other:$scope:$line in
		"["*:dtoverlay=nhd-lcd-*) filtered="$line is under the filter $by_model$by_other" ;;
		"["*) ;;
		::dtoverlay=nhd-lcd-* | :ours:dtoverlay=nhd-lcd-* | :ours:dtparam=*)
			scope=ours ours=$ours$line$newline
			;;
		*:dtoverlay=disable-bt* | *:dtoverlay=miniuart-bt*) scope='' uart_on=yes ;;
		:*:\#*) ;;
		*:dtoverlay=*) scope= ;;
		*:enable_uart=1*) uart_on=yes ;;
		esac
	done <<-END
		$(config_lines config.txt 0)
	END
}

check_overlay_line() {
	[ "$boot" ] && [ -z "$ours$nodes$devices" ] || return 0

	[ -z "$filtered" ] ||
		broken "In $boot/config.txt, $filtered, so this $board does not read it." \
			"Put the line [all] above it, and reboot."
	cure="Add dtoverlay=nhd-lcd-i2c (or -spi, or -uart) to the end of $boot/config.txt, and reboot."
	[ "$boot" = /boot ] || ! grep -qs '^dtoverlay=nhd-lcd' "$root/boot/config.txt" ||
		broken "The overlay line is in /boot/config.txt, which this system does not read." "$cure"
	line=$(config_lines config.txt 0 | grep -im1 'nhd.\?lcd') &&
		broken "The firmware does not take this for an overlay line: $line" "$cure"
	broken "$boot/config.txt has no overlay line for the display." "$cure"
}

check_overlay_details() {
	[ "$ours" ] || return 0

	while read -r line; do
		[ ${#line} -le 98 ] ||
			broken "The firmware reads only 98 characters of this line: $line" \
				"Move some parameters to a dtparam= line below it, and reboot."

		case $line in
		dtoverlay=*)
			name=${line#*=}
			name=${name%%[,:]*}
			[ -e "$share/overlays/$name.dtbo" ] || [ -e "$root$slot/overlays/$name.dtbo" ] ||
				broken "There is no overlay named \"$name\"." \
					"Write nhd-lcd-i2c, -spi or -uart, with a comma before each parameter."
			[ -e "$root$slot/overlays/$name.dtbo" ] ||
				broken "$name.dtbo is not in $slot/overlays." \
					"Run sudo $share/boot-overlays add, and reboot."
			;;
		# The board has parameters of these names too.
		dtparam=*"${name##*-}"[01]=*)
			broken "$line follows the overlay $name, so it moves the display to that bus." \
				"Move it above the overlay's line, and reboot."
			;;
		esac
	done <<-END
		$ours
	END
}

# These come before the reboot, which would send the console's text to the display.
check_uart_steps() {
	case $ours in
	*[,=]uart[2-5]*) return 0 ;;
	*dtoverlay=nhd-lcd-uart*) ;;
	*) return 0 ;;
	esac

	[ "$nodes" ] || ! grep -qsE 'console=(serial0|ttyS0|ttyAMA0)' "$root$slot/cmdline.txt" ||
		broken "$slot/cmdline.txt puts a console on the display's UART." "$console_cure"
	[ "$uart_on" ] ||
		broken "Before the Pi 5, the UART on GPIO 14 must be enabled." \
			"Add enable_uart=1 to the end of $boot/config.txt, and reboot."
}

check_reboot() {
	[ "$ours" ] || return 0

	# A Pi with no clock resumes its time from the shutdown, a little way into the boot.
	# A time in the future is another computer's.
	booted=$(($(sed -n 's/^btime //p' "$root/proc/stat") + 30))
	changed=$(find "$root$boot"/*.txt "$root$slot"/overlays/nhd-lcd-* \
		-newermt "@$booted" ! -newermt '2 seconds' 2>/dev/null | head -n 1)
	[ -z "$changed" ] || broken "${changed#"$root"} has changed since the last boot." "Reboot."
}

# The firmware skips what it rejects. An overlay that fails to load is named after the errors,
# and one that loads before them. Stock lines draw complaints too, such as "audio" on a Pi 5.
check_firmware_log() {
	[ "$ours" ] || return 0

	complaints=$(vclog -m 2>/dev/null | WORDS=$(echo "$ours" | tr '=:\n' ',') awk -F "'" '
		{ sub(/^[0-9.]*: /, "") }
		/^dterror/ { errors = errors $0 "\n"; next }
		/^Failed.* overlay / { ours = /nhd-lcd/ }
		{ if (ours) printf "%s", errors; errors = "" }
		/^Loaded overlay/ { ours = /nhd-lcd/ }
		/^Read command line/ { ours = 0 }
		/^Unknown dtparam/ && !index(ENVIRON["WORDS"], "," $2 ",") { next }
		ours && /^(Failed to|Unknown dtparam)/
		END { if (ours) printf "%s", errors }')
	[ -z "$complaints" ] ||
		broken "At this boot, the firmware rejected an overlay line or a part of it:
$complaints" "Correct the line, and reboot. $share/README.overlays lists the parameters, and the
boards that have each bus. A bus other than the default may need its own overlay first."
}
