# SPDX-License-Identifier: GPL-2.0-only
# Borrows a display, writes to it, and restores it. The current directory is the display's
# directory in sysfs, and file descriptor 3 is the display's terminal.

# store TARGET VALUE: TARGET is "tty" or a file. VALUE may have the escapes of printf's %b.
# A device file that has gone must not come back as a plain file.
store() {
	case $1 in
	tty) printf %b "$2" >&3 ;;
	*) [ -e "$1" ] && printf '%b\n' "$2" >"$1" ;;
	esac 2>/dev/null
}

put() {
	store "$@" || die "the display did not accept $1 = $2. Check the wiring, and see dmesg."
}

# send TEXT: write TEXT and wait for it. Setting the same contrast waits, and sends nothing.
# No pattern has an "a" or a "b". After a lost byte, those would change the baud rate or address.
send() {
	put tty "$1"
	read -r same <contrast && put contrast "$same"
}

# Turn lines of text into the escapes that write the lines from the top left corner.
painted() {
	sed 's/\\/&&/g' | awk '{ printf "\\0033[%d;1H%s", NR, $0 }'
}

counter() {
	cat "$ROOT/sys/kernel/debug/nhd-lcd/${PWD##*/}/$1" 2>/dev/null
}

# borrow TERMINAL: prepare the display, and print the "TARGET VALUE" lines that will restore it
borrow() (
	screen=$(cat screen) charset=$(grep '^utf-8' charset || echo utf-8)
	safe_gap=$(($(cat byte_gap_us) > 2000 ? $(cat byte_gap_us) : 2000))
	printf '%s\n' "byte_gap_us $safe_gap" "charset $charset" 'tty \f\033[LD\033[Lc\033[Lb' \
		"tty $(printf '%s\n' "$screen" | painted)\\00338" \
		"redraw 1" "charset $(cat charset)"
	# Only a row's device file can divide the row into parts. A row may contain NUL bytes.
	rows=$(grep -al . row[0-9] | while read -r row; do
		bytes=$(od -An -v -b "$row" | tr -d '\n' | sed 's/ 012$//; s/ /\\0/g')
		printf '%s\n' "/dev/lcd${1#ttyLCD}/$row $bytes"
	done)
	# Save the cursor. If moving the cursor scrolls the text, a newline was waiting.
	put tty '\00337\033[H'
	[ "$(cat screen)" = "$screen" ] || printf '%s\n' 'tty \n'
	printf '%s\n' "$rows" | grep .
	grep -Hs '' contrast brightness byte_gap_us heal_ms refresh_ms light_timeout_ms | tr : ' '
	grep -Hsvx 0 backlight/*/bl_power | sed 's/:\([0-9]*\)$/ \1/'

	# A repaint would hide the lost bytes that the test looks for.
	for attribute in refresh_ms heal_ms light_timeout_ms; do
		put $attribute 0
	done
	put byte_gap_us $safe_gap
	put charset "$charset"
	send '\033(B\017\f'
	# No attribute shows what the ESC[L escapes have set. But the driver sends only changes,
	# so if an escape costs bytes, the opposite escape was in force.
	for pair in Dd cC bB +-; do
		sent=$(counter bytes)
		send "\\033[L${pair%?}"
		[ "$(counter bytes)" = "$sent" ] || printf '%s\n' "tty \\033[L${pair#?}"
	done
)

# give_back LINES: store the lines that borrow printed
give_back() {
	trap '' HUP INT QUIT PIPE TERM
	failed=$(printf '%s\n' "$1" | while IFS= read -r line; do
		target=${line%% *} value=${line#* }
		store "$target" "$value" || echo "echo $value | sudo tee $PWD/$target"
	done | grep -vE '(tty|row.)$')
	[ -z "$failed" ] || die "$(say "When the display answers again, run these:" "$failed")"
	echo "The display has its text and its settings back."
}
