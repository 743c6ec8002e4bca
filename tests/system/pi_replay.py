# SPDX-License-Identifier: GPL-2.0-only
"""pi_replay.py CONTROLLER FILE, in a test kernel: give recorded bytes to a simulated display.

FILE is a JSON list of parts, each a list of bytes with their bit rates. A line is printed for
the glass after each part.
"""

import json
import sys
from pathlib import Path

from board import BUSES, Display

SET_BAUD = 0x61


def main(controller: str, recording: Path) -> None:
    lcd = Display(node=None)
    baud, previous, lost = lcd.now().baud, 0, 0
    for part in json.loads(recording.read_text()):
        for byte, rate in part:
            if 0 < rate <= BUSES[controller] if controller in BUSES else abs(rate / baud - 1) < .03:
                lcd.control(f"feed {byte}")
            else:
                lost += 1
            if previous == SET_BAUD:
                baud = lcd.now().baud
            previous = byte
        glass = lcd.now()
        print("glass", json.dumps({"text": glass.text, "baud": glass.baud, "sent": len(part),
                                   "lost": lost, "invalid": glass.invalid}))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
