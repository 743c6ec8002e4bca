# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# For nhd-lcd-attach: the udev rules that attach a kept display, one file for each port.
# A PORT here is a name such as ttyUSB0.

RULES=/etc/udev/rules.d/70-nhd-lcd-

# property PORT KEY: print what udev knows of the port, or nothing.
property() {
	udevadm info -q property -n "/dev/$1" 2>/dev/null | sed -n "s/^$2=//p"
}

# adapter_id PORT: print its name in /dev/serial/by-id, or nothing if it is not on USB.
adapter_id() {
	udevadm info -q symlink -n "/dev/$1" 2>/dev/null |
		sed -n 's|.*serial/by-id/\([^ ]*\).*|\1|p'
}

# socket PORT: print its USB socket, but only if it has no serial number of its own.
# Many chips share these numbers. The last two are those of counterfeit FT232R chips.
socket() {
	property "$1" ID_SERIAL_SHORT |
		grep -Eqvx '0*1?|0?12345(6|67|678|6789|6789ABCDEF)?|A50285BI|FTB6SPL3' ||
		property "$1" ID_PATH
}

# existing FILE...: print those files that exist.
existing() {
	while [ $# -gt 0 ]; do
		[ ! -e "$1" ] || echo "$1"
		shift
	done
}

all_rules() {
	existing "$RULES"*.rules
}

# rules_of PORT: print the files that keep the port.
rules_of() (
	[ -n "$(all_rules)" ] || exit 0
	id=$(adapter_id "$1")
	existing "$RULES${id:-$1}.rules" "$RULES$id-$(property "$1" ID_PATH).rules"
)

# write_rule PORT MODEL BAUD NUMBER: keep the port, and print the rule's file.
write_rule() (
	old=$(rules_of "$1") id=$(adapter_id "$1") socket=$(socket "$1")
	if [ -z "$id" ]; then
		id=$1 match="KERNEL==\"$1\""
	elif [ -z "$socket" ]; then
		match="SYMLINK==\"serial/by-id/$id\""
	else
		match="SYMLINK==\"serial/by-id/$id\", ENV{ID_PATH}==\"$socket\"" id=$id-$socket
	fi

	rule=$RULES$id.rules
	cat >"$rule.new" <<-END || exit
		# From nhd-lcd-attach --keep. Its --detach removes this file.
		SUBSYSTEM=="tty", $match, ENV{ID_MM_DEVICE_IGNORE}="1", ENV{NHD_LCD_NUMBER}="$4"
		SUBSYSTEM=="tty", $match, ACTION=="add", \\
		  RUN+="/usr/bin/nhd-lcd-attach /dev/%k --model $2 --baud $3"
	END
	mv "$rule.new" "$rule" || exit
	echo "$old" | grep -vxF "$rule" | xargs -r rm
	echo "$rule"
)

# kept_numbers RULE...: print the display numbers that those files keep.
kept_numbers() {
	[ ! -e "${1:-}" ] || sed -n 's/.*ENV{NHD_LCD_NUMBER}="\([0-9][0-9]*\)".*/\1/p' "$@"
}

# Print the first display number that is neither kept nor in use.
free_number() (
	kept=$(kept_numbers "$RULES"*.rules) number=0
	while [ -e /sys/class/tty/ttyLCD$number ] ||
		{ [ -n "$kept" ] && echo "$kept" | grep -qx $number; }; do
		number=$((number + 1))
	done
	echo $number
)
