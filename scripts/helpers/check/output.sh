# SPDX-License-Identifier: GPL-2.0-only
# How problems and advice are printed.

die() {
	echo "nhd-lcd-check: $*" >&2
	exit 2
}

# say TEXT [LINES]: print TEXT as a paragraph, and LINES indented, with each PLACE spelled out
say() {
	printf '%s\n' "$1" | tr -d '\t' | paste -sd ' ' | fold -s -w 79
	printf '%s\n' "${2:-}" |
		sed -E '/^$/d; s|^(/[^ ]*):([0-9]+) [^ ]+ |\1, line \2: |; s/^/    /'
}

# problem WHAT EVIDENCE FIX [COMMAND]
problem() {
	say "Problem: $1" "$2"
	say "Fix: $3" "${4:-}"
}

# problem_with_advice WHAT ADVICE: ADVICE is the output of another script, and keeps its lines
problem_with_advice() {
	say "Problem: $1"
	printf 'Fix: %s\n' "$2"
}

# finds CHECK [ARGUMENT...]: run a check, and succeed if the check prints a problem
finds() {
	"$@" | grep -a ''
}
