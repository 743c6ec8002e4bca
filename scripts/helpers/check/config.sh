# SPDX-License-Identifier: GPL-2.0-only
# Reads a Raspberry Pi's config.txt. CONFIG and LINES are lines in the form that config_lines
# prints. A PLACE is a file and a line number, such as /boot/config.txt:7.

# Print the filter that selects this board's family, such as [pi4].
family() {
	board | sed -E 's/.*Zero.*/[pi0]/; s/.*(Pi|Module) ([0-9]).*/[pi\2]/'
}

# numbered FILE DEPTH: print "PLACE TEXT" for each line of the file and of its includes
numbered() {
	sed 's/[[:space:]]*$//; s/^[[:space:]]*//' "$ROOT$1" | grep -an . | while read -r line; do
		printf '%s\n' "$1:${line%%:*} ${line#*:}"
		case ${line#*:} in
		"include "*) [ "$2" -gt 4 ] || numbered "$PI_BOOT/${line#* }" $(($2 + 1)) ;;
		esac 2>/dev/null
	done
}

# Print "PLACE FILTER TEXT" for each line. FILTER is - if this board reads the line, and [NAME]
# if that filter hides the line. FILTER is ?[NAME] if this program cannot know.
config_lines() {
	[ -z "$PI_BOOT" ] || numbered "$PI_BOOT/config.txt" 0 | awk -v family="$(family)" '
		{ name = $2; sub(/\].*/, "]", name) }
		name ~ /^\[/ && name !~ /^\[(pi|cm|board-type)/ { other = "?" name }
		name ~ /^\[(pi|cm|board-type)/ { model = "?" name }
		name ~ /^\[pi[02-9]\]/ { model = name == family ? "" : name }
		name ~ /^\[(none|tryboot)\]/ { never = name }
		name == "[all]" { model = other = never = "" }
		{ sub(/ /, " " (never ? never : model ? model : other ? other : "-") " ") }
		!seen[$0]++'
}

# lines_like CONFIG PATTERN: print the lines that start with PATTERN and that this board may read
lines_like() {
	printf '%s\n' "$1" | grep -aE "^[^ ]+ [-?][^ ]* ($2)"
}

# setting CONFIG NAME DEFAULT: print the last value that this board may read
setting() {
	{ echo "=$3" && lines_like "$1" "$2="; } | sed -n '$s/[^=]*=\([^ ]*\).*/\1/p'
}

# scope CONFIG PLACE: print an overlay line, and the dtparam= lines that the overlay receives
scope() {
	lines_like "$1" 'dtoverlay=|dtparam=' | awk -v place="$2" '
		filter && $3 ~ /^dtoverlay=/ { exit }
		$1 == place { filter = $2 }
		filter && ($2 == filter || $2 == "-")'
}

# words LINES: print the overlay's name and each parameter on a line of its own
words() {
	printf '%s\n' "$1" | sed -E 's/^[^ ]+ [^ ]+ [a-z]+=//; s/ *#.*//; 1s/:/,/' | tr , '\n'
}

# header_uart CONFIG: print the UART on GPIO 14. If the board has Bluetooth, Bluetooth has uart0.
header_uart() {
	board | grep -qE 'Pi [34]|Zero (2 )?W|Module [04] ' &&
		[ -z "$(lines_like "$1" 'dtoverlay=(pi3-)?(disable|miniuart)-bt')" ] &&
		echo uart1 || echo uart0
}

# chosen_bus CONFIG LINES: print the bus that an overlay line chooses, such as i2c1 or spi0-0
chosen_bus() (
	case $(words "$2") in
	nhd-lcd-i2c*) default=i2c1 ;;
	nhd-lcd-spi*) default=spi0-0 ;;
	nhd-lcd-uart*) default=$(header_uart "$(printf '%s\n' "$1" | sed "\\|^${2%% *} |q")") ;;
	*) default=gpio0 ;;
	esac
	# On a dtparam= line, the user means i2c0=on and uart0=on for the board.
	{ echo "$default" && words "$(printf '%s\n' "$2" | sed -E '2,$s/(i2c|uart)[01]=//g')"; } |
		grep -oE "^${default%%[01]*}[0-9](-[0-9])?" | tail -n 1
)
