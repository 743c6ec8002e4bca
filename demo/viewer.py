# SPDX-License-Identifier: GPL-2.0-only
"""The demo, inside the test kernel."""

import os
import subprocess
import sys
import tempfile
import termios
import time

import dots
from board import Display
from glass import UNKNOWN, Glass

TOUR = [
    "echo Hello > /dev/lcd",
    r"printf '\f21.5°C, Müller café\ncpu ██████▋   65%%\nnet ▁▂▃▅▇█▅▂' > /dev/lcd",
    r"printf '\f\033[LG00e1f151f1f1f1500;\0 is your own glyph' > /dev/lcd",
    "seq -f 'log line %g' 100 > /dev/ttyLCD0",
    "echo 'Shine On You Crazy Diamond (Parts I-V)' > /dev/lcd0/row0",
    "date +%T > /dev/lcd0/row1",
    r"printf 'Kitchen\v21.5°C\n' > /dev/lcd0/row2",
    "cd /sys/class/tty/ttyLCD0/device",
    "echo 3 > brightness",
    "echo address > show_info",
]
# For the README
PICTURE = (r"printf '\f21.5°C, Müller café\ncpu ██████▋      65%%\nnet ▂▃▅█▅▂▃▅██▅▂▂▃▅█\n"
           r"\033[LG00e1f151f1f1f1500;\0 echo > /dev/lcd \033[LC' > /dev/lcd")

# The dots take 123 columns and 20 rows, and the shell needs some too.
LARGE = 123, 32
BLINK_SECONDS = 0.4


def notes(glass: Glass) -> list[str]:
    return ["simulated NHD-0420D3Z on I2C", f"contrast {glass.contrast}",
            f"brightness {glass.brightness}", f"{glass.bytes} bytes, {glass.lost} lost"]


def small(glass: Glass, styled: bool = False) -> list[str]:
    """The display as text. Up to four glyphs that match no character are drawn on its right."""
    rows = [list(row) for row in glass.rows]
    nameless = dict.fromkeys(code % 8 for codes, row in zip(glass.codes, rows)
                             for code, name in zip(codes, row) if code < 16 and name == UNKNOWN)
    glyphs = [dots.plain(dots.character(glass, code)) for code in nameless][:4]

    x, y = glass.position
    if styled and glass.display and x >= 0 and (glass.cursor or glass.blink):
        rows[y][x] = f"\x1b[{7 if glass.blink else 4}m{rows[y][x]}\x1b[24;27m"
    light = "\x1b[97;44m" if glass.brightness > 1 else "\x1b[90;40m"
    on, off = (light, "\x1b[m") if styled else ("", "")
    return [f"┌{'─' * 20}┐",
            *(f"│{on}{''.join(row)}{off}│ {note:30}{' '.join(beside)}".rstrip()
              for row, note, *beside in zip(rows, notes(glass), *glyphs)),
            f"└{'─' * 20}┘"]


def large(glass: Glass) -> list[str]:
    blink = time.monotonic() / BLINK_SECONDS % 2 < 1
    return [*dots.coloured(dots.dots(glass, blink), glass.brightness), ", ".join(notes(glass))]


def tour(lcd: Display) -> None:
    for command in TOUR:
        print(f"$ {command}")
        if command.startswith("cd "):
            os.chdir(command.split()[1])
            continue
        subprocess.run(command, shell=True, check=True)
        # Long enough for a scrolling row to move on from one picture to the next
        time.sleep(0.7)
        print(*small(lcd.glass()), sep="\n")


def picture(lcd: Display) -> None:
    subprocess.run(PICTURE, shell=True, check=True)
    print(dots.svg(dots.dots(lcd.glass())), end="")


def shell(lcd: Display) -> None:
    """Keep the display at the top of the terminal, and let the shell scroll below it."""
    columns, rows = os.get_terminal_size()
    roomy = columns >= LARGE[0] and rows >= LARGE[1]

    def view() -> list[str]:
        return large(lcd.now()) if roomy else small(lcd.now(), styled=True)

    drawn = [""] * len(view())
    top = len(drawn) + 1 + (not roomy)
    # In origin mode, "home" is the top of the scrolling region. A VT100 is cleared by going home
    # and erasing from there, so clear and Ctrl-L leave the display's picture alone.
    print(f"\x1b[H\x1b[2J\x1b[{top}r\x1b[?6h", end="")
    os.environ["TERM"] = "vt100"
    termios.tcsetwinsize(0, (max(rows - top + 1, 1), columns))
    if not roomy:
        print("A terminal of at least {}x{} shows the display dot by dot.".format(*LARGE))
    print("Try these, and leave with exit:", *TOUR, sep="\n  ", flush=True)

    with tempfile.NamedTemporaryFile("w") as rc:
        print(r"PS1='demo\$ '", file=rc, flush=True)
        bash = subprocess.Popen(["setsid", "-c", "bash", "--rcfile", rc.name])
        while bash.poll() is None:
            lines = view()
            if lines != drawn:
                news = "".join(f"\x1b[{y + 1}H\x1b[m\x1b[K{line}"
                               for y, line in enumerate(lines) if line != drawn[y])
                os.write(1, f"\x1b7\x1b[?6l{news}\x1b[?6h\x1b8".encode())
                drawn = lines
            try:
                bash.wait(0.05)
            except subprocess.TimeoutExpired:
                pass


if __name__ == "__main__":
    for job in sys.argv[1:]:
        display = Display()
        {"tour": tour, "picture": picture, "shell": shell}[job](display)
        display.remove()
