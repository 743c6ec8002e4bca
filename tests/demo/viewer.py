# SPDX-License-Identifier: GPL-2.0-only
"""The demo, inside the test kernel."""

import os
import subprocess
import sys
import tempfile
import time

from board import Display
from glass import Glass

TOUR = [
    "echo Hello > /dev/lcd",
    r"printf '\f21.5°C, Müller café\ncpu ██████▋   65%%\nnet ▁▂▃▅▇█▅▂' > /dev/lcd",
    "seq -f 'log line %g' 100 > /dev/ttyLCD0",
    "cd /sys/class/tty/ttyLCD0/device",
    "echo 'Shine On You Crazy Diamond (Parts I-V)' > row0",
    "date +%T > row1",
    "echo 3 > brightness",
    "echo address > show_info",
]


def picture(glass: Glass, styled: bool = False) -> list[str]:
    rows = [list(row) for row in glass.rows]
    x, y = glass.position
    if styled and glass.display and x >= 0 and (glass.cursor or glass.blink):
        rows[y][x] = f"\x1b[{7 if glass.blink else 4}m{rows[y][x]}\x1b[24;27m"
    light = "\x1b[97;44m" if glass.brightness > 1 else "\x1b[90;40m"
    on, off = (light, "\x1b[m") if styled else ("", "")
    notes = ["simulated NHD-0420D3Z on I2C", f"contrast {glass.contrast}",
             f"brightness {glass.brightness}", f"{glass.bytes} bytes, {glass.lost} lost"]
    return [f"┌{'─' * 20}┐",
            *(f"│{on}{''.join(row)}{off}│ {note}" for row, note in zip(rows, notes)),
            f"└{'─' * 20}┘"]


def tour(lcd: Display) -> None:
    for command in TOUR:
        print(f"$ {command}")
        if command.startswith("cd "):
            os.chdir(command.split()[1])
            continue
        subprocess.run(command, shell=True, check=True)
        # Long enough for a scrolling row to move on from one picture to the next
        time.sleep(0.7)
        print(*picture(lcd.glass()), sep="\n")


def shell(lcd: Display) -> None:
    """Keep the picture at the top of the terminal, and let the shell scroll below it."""
    print("\x1b[H\x1b[2J\x1b[8r\x1b[8HTry these, and leave with exit:", *TOUR, sep="\n  ",
          flush=True)
    with tempfile.NamedTemporaryFile("w") as rc:
        print(r"PS1='demo\$ '; clear() { printf '\e[8H\e[J'; }", file=rc, flush=True)
        bash = subprocess.Popen(["setsid", "-c", "bash", "--rcfile", rc.name])
        drawn = ""
        while bash.poll() is None:
            frame = "\x1b[K\r\n".join(picture(lcd.now(), styled=True))
            if frame != drawn:
                os.write(1, f"\x1b7\x1b[H\x1b[m{frame}\x1b8".encode())
                drawn = frame
            try:
                bash.wait(0.05)
            except subprocess.TimeoutExpired:
                pass
    with open("/dev/tty0", "w") as terminal:
        print("\x1b[r\x1b[999H", file=terminal)


if __name__ == "__main__":
    {"tour": tour, "shell": shell}[sys.argv[1]](Display())
