# SPDX-License-Identifier: GPL-2.0-only
# The five basic questions, which run as display.sh describes. Each answer goes to file
# descriptor 4, as a line of the report. An answer with "NO" is a fault.

# ask QUESTION: succeed on yes. No other program may change the pattern meanwhile.
ask() {
	set -- "$1" "$(cat screen)"
	printf '%s [y/n] ' "$1"
	read -r reply || die "stopped, because there is no more input."
	[ "$(cat screen)" = "$2" ] || die "another program is writing to the display. Stop it."
	case $reply in
	[Yy] | [Yy][Ee][Ss]) return 0 ;;
	[Nn] | [Nn][Oo]) return 1 ;;
	*) ask "$1" ;;
	esac
}

# expect TOPIC PATTERN QUESTION: show a pattern, ask about it, and note the answer
expect() {
	send "$2"
	ask "$3" && echo "$1: yes" >&4 && return
	echo "$1: NO" >&4
	return 1
}

bus() {
	basename "$(readlink -f subsystem)" | grep -xE 'i2c|spi' || echo uart
}

# advise WHAT ATTRIBUTE PARAMETER VALUE
advise() {
	problem "$1" "" "Set $2 with this command. To set it permanently on a Raspberry Pi, write
		$3=$4 in the overlay line." "echo $4 | sudo tee $PWD/$2"
}

no_picture() {
	problem "$1" "" "Check these possible causes:"
	[ "$(bus)" != uart ] || say "- The display may have saved another baud rate than
		$(cat baud). Give its rate with baudrate= in the overlay line, or with
		nhd-lcd-attach --baud."
	[ "$(terminals | wc -l)" = 1 ] || say "- You may be watching another display: $(terminals)."
	wiring_causes "$(bus)"
	[ "$(bus)" != i2c ] || say "- Another chip may answer at the display's address."
}

ask_contrast() {
	expect "readable at contrast $(cat contrast)" "" "Is HELLO easy to read?" && return
	[ "$(bus)" != uart ] || say "If you see wrong characters, suspect the baud rate first."
	for contrast in $(printf '%s\n' 40 45 35 50 30 20 10 | grep -vx "$(cat contrast)"); do
		put contrast "$contrast"
		expect "readable at contrast $contrast" "" "Is HELLO easy to read now?" &&
			advise "The contrast is wrong." contrast contrast "$contrast" && return
	done
	no_picture "The display is lit, but shows no text that you can read."
	say "- If HELLO only lacked letters, set byte_gap_us (in the overlay line, gap=) to 5000."
	return 1
}

ask_size() {
	set -- "$(for row in $(seq "$(cat rows)"); do
		printf "%$(cat columns)s\\n" '>' | tr ' ' "$row"
	done)"
	echo "$1" | sed 's/.*/    |&|/'
	expect "size and row order" "\\f$(echo "$1" | painted)" \
		"Does the display show exactly that, with no row or column to spare?" && return
	problem "The driver is set up for $(cat columns)x$(cat rows)." "" "Count the columns and the
		rows, and choose one of these names:" "$(model_names)"
	say "- With an overlay line, write model=NAME in that line, and reboot. For other sizes,
		use display_width= and display_height=."
	say "- With nhd-lcd-attach, detach the port, and attach it again with --model NAME.
		If the display was kept, also give --keep again."
	return 1
}

# Print a 0 and then eights, which together fill half of a row.
fast_pattern() {
	printf "0%$((($(cat columns) - 1) / 2))s" '' | tr ' ' 8
}

# clean_at GAP: the redraw sends the slow commands and a "0". Fast repaints of the left half
# follow. A byte that is lost from a command puts text in the right half, where the text stays.
clean_at() {
	set -- "$1" "$(cat byte_gap_us)" "$(fast_pattern)"
	frame=$(sed "s/.*/$3/" screen | painted)
	send "\\f$(printf %s "$frame" | tr 8 1)"
	put byte_gap_us "$1"
	put redraw 1
	for digit in 2 3 4 5 6 7 8; do
		send "$(printf %s "$frame" | tr 8 $digit)"
	done
	put byte_gap_us "$2"
	expect "clean at a gap of $1 us" "" "Does every row show $3, and nothing else?" && return
	put redraw 1
	return 1
}

# ask_speed GAP: GAP is the time between bytes that the display normally gets
ask_speed() {
	clean_at "$1" && return
	for slower in 300 500 1000 2000 5000 10000; do
		[ $slower -gt "$1" ] && clean_at $slower &&
			advise "The display loses bytes." byte_gap_us gap $slower && return
	done
	no_picture "The display loses bytes, even with the largest byte_gap_us."
}

# ask_basics GAP: fail if the user cannot read the display
ask_basics() {
	# Some displays cannot be read in the dark. The driver sends only changes, so a display
	# that has just got its power back needs the redraw.
	put brightness 8
	put redraw 1
	if ! expect lit HELLO "Is the backlight on, or does the display show anything at all?"; then
		no_picture "The display has no power, or no command reaches the display."
		return 1
	fi
	ask_contrast || return
	ask_size && ask_speed "$1"
	[ "$(cat charset)" = utf-8-rom ] ||
		expect glyphs '\f▁▂▃▄▅▆▇↑' \
			"Are there seven bars that rise evenly, and an arrow up?" ||
		advise "The display does not load glyphs. The driver can show similar characters
			instead." charset charset utf-8-rom
}
