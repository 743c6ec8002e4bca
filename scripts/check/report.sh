# SPDX-License-Identifier: GPL-2.0-only
# What follows from the answers: the overlay line, and a report for the maintainers.
# shellcheck shell=sh disable=SC2154 # the parts of nhd-lcd-check share their variables

# want PARAMETER VALUE PROPERTY: for the overlay line, and for other boards' device trees
want() {
	parameters="$parameters $1=$2"
	properties="$properties    $3 = <$2>;$newline"
}

want_model() {
	size=${real_columns}x$real_rows
	# A clone that has only eight levels is a Newhaven.
	clone=$((brightest > 8))
	[ "$dead" != " 9 10 11 12 13 14 15 16" ] || clone=0

	case $clone:$size in
	0:16x[12] | 0:8x[12]) set -- 16x2 newhaven,nhd-0216k3z 16x2 ;;
	0:*x[12]) set -- 20x2 newhaven,nhd-0220d3z 20x2 ;;
	0:*) set -- 20x4 newhaven,nhd-0420d3z 20x4 ;;
	1:*x[12]) set -- pcm1602 precisedisplay,pcm1602ks 16x2 ;;
	1:*) set -- dm2004 displaymodule,dm-lcd2004-408 20x4 ;;
	esac
	parameters="model=$1" properties="    compatible = \"$2\";$newline"
	[ "${3%x*}" = "$real_columns" ] || want display_width "$real_columns" display-width-chars
	[ "${3#*x}" = "$real_rows" ] || want display_height "$real_rows" display-height-chars
}

# Keep the present line's other parameters, unless two displays leave a doubt which line it is.
suggest_line() {
	line=dtoverlay=nhd-lcd-$1
	present=$(printf %s "$ours" | grep "^$line")
	case $present in *"$newline"*) present= ;; esac

	for parameter in $(echo "${present#"$line"}" | tr ,: '  '); do
		case " $parameters display_width= display_height= addr= baudrate=" in
		*" ${parameter%%=*}="*) ;;
		*) parameters="$parameters $parameter" ;;
		esac
	done
	# The firmware reads 98 characters.
	for parameter in $parameters; do
		if [ $((${#line} + ${#parameter})) -lt 98 ]; then
			line=$line,$parameter
		else
			echo "    $line"
			line=dtparam=$parameter
		fi
	done
	echo "    $line"
}

suggest() {
	want_model
	get address
	[ "$bus" != i2c ] || [ "$value" = 0x28 ] || want addr "$value" reg
	get baud
	[ "$bus" != uart ] || [ "$value" = 9600 ] || want baudrate "$value" current-speed
	[ "$contrast:$old_contrast" = 40:40 ] || want contrast "$contrast" contrast
	[ "${gap:-130}" = 130 ] || want gap "$gap" byte-gap-us

	if [ "$boot" ]; then
		echo "By your answers, the overlay line in $boot/config.txt should be:$newline"
		suggest_line "$bus"
	else
		echo "By your answers, the display's node in the device tree should have:$newline"
		printf %s "$properties"
	fi
}

no_picture() {
	echo "Check the display's 5 V supply, the level shifter, and the jumpers R1 and R2,"
	echo "which the vendors use in opposite ways. If HELLO lacked letters, raise the"
	echo "overlay's gap= to 5000 or more."
	case $bus in
	i2c) echo "Something answers at its address, but that may be another chip." ;;
	spi) echo "SPI cannot tell whether a display is there: check the chip select too." ;;
	uart) echo "The display may also have saved another baud rate than the overlay's." ;;
	esac
}

report() {
	bus=$(bus_of "$(readlink -f "$device/subsystem")")
	[ "$bus" != serdev ] || bus=uart

	echo
	if [ "$contrast" = none ]; then no_picture; else suggest; fi
	cat <<-END

		Please send this to the maintainers, even if all is well. Add the display's part
		number, the version that it showed, and how it looks from power-on until Linux starts.

		--- nhd-lcd-check ---
		driver: $(find "$root/usr/src" -maxdepth 1 -name 'nhd-lcd-*' -printf '%f ' 2>/dev/null)on Linux $(uname -rm)
		board: ${board:-unknown}
		display: $(grep -oE "$models" "$device/modalias") on $bus, $display
		bus errors: $(cat "$counters/errors" 2>/dev/null || echo unknown)
	END
	printf %s "$ours$results"
	dmesg 2>/dev/null | grep "nhd-lcd-[a-z0-9]* $display: " | tail -n 5
	echo "--- end ---"
}
