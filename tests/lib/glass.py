# SPDX-License-Identifier: GPL-2.0-only
"""Reads a simulated module's glass, as a person in front of it would."""

import functools
import json
import unicodedata
from pathlib import Path
from typing import Any

SIM = Path("/sys/kernel/debug/lcd-sim")
UNKNOWN = "\ufffd"

# The HD44780's A00 ROM, from 0x10 on. 0xDF, the semi-voiced mark, serves as a degree sign.
ROM = (UNKNOWN * 16 + " " * 16
       + "".join(map(chr, range(0x20, 0x7e))).replace("\\", "¥") + "→←"
       + " " * 33 + "".join(map(chr, range(0xff61, 0xff9f))) + "°"
       + f"αäβεµσρ{UNKNOWN}√{UNKNOWN * 3}¢{UNKNOWN}ñö"
       + f"{UNKNOWN * 2}θ∞ΩüΣπ{UNKNOWN * 2}千万円÷ █")

# Cyrillic, Greek and lines that look like a character of the ROM or of glyphs.txt
TWINS = str.maketrans("ЀЁЅІЇЈАВЕКМНОРСТХаекорсухѐёѕіїјћ" "ΆΈΊΌΎΑΒΓΕΖΗΙΚΜΝΟΠΡΤΥΦΧΪΫκμνοφό" "─│⎽▔",
                      "ÈËSIÏJABEKMHOPCTXaeĸopcyxèësiïjħ" "ÁÉÍÓÝABГEZHIKMNOПPTYФXÏŸĸµvoфó" "-|▁⎺")


def braille(pattern: str) -> bytes:
    """A pattern's dots, from the numbers in its name."""
    name = unicodedata.name(pattern)
    return bytes(row for left, right in zip("1237", "4568")
                 for row in (0b11000 * (left in name) + 0b00011 * (right in name), 0))


@functools.cache
def pictures() -> dict[str, bytes]:
    """The dots of each character in glyphs.txt, and of Braille, a byte for a row."""
    found = {}
    for block in Path(__file__).with_name("glyphs.txt").read_text().split("\n\n")[1:]:
        names, *rows = (line.split() for line in block.splitlines())
        for name, dots in zip(names, zip(*rows)):
            found[name] = bytes(int(row.replace(".", "0").replace("#", "1"), 2) for row in dots)
    return found | {c: braille(c) for c in map(chr, range(0x2801, 0x2900))}


@functools.cache
def name_of(dots: bytes) -> str:
    """The first character that looks like `dots`."""
    return next((name for name, picture in pictures().items() if picture == dots), UNKNOWN)


def appearance(text: str) -> str:
    """`text` as it reads back: some characters have the same dots as another."""
    return "".join(name_of(pictures()[c]) if c in pictures() else c for c in text.translate(TWINS))


class Glass:
    """A module at one moment. Its other attributes are the keys of the simulator's state."""

    def __init__(self, name: str) -> None:
        self.state = json.loads((SIM / name / "state").read_bytes())
        self.codes = [bytes.fromhex(row) for row in self.state["codes"]]
        self.glyphs = [bytes.fromhex(self.state["cgram"])[i:i + 8] for i in range(0, 64, 8)]

    def __getattr__(self, key: str) -> Any:
        return self.state[key]

    @property
    def lost(self) -> int:
        """The bytes that were lost through the sender's fault."""
        return int(self.early + self.wrong_mode + self.wrong_baud)

    @property
    def rows(self) -> list[str]:
        """What can be read, in full."""
        return ["".join(" " if not self.display
                        else name_of(self.glyphs[code % 8]) if code < 16 else ROM[code]
                        for code in row) for row in self.codes]

    @property
    def text(self) -> str:
        """The same without the blank ends."""
        return "\n".join(row.rstrip() for row in self.rows).rstrip()

    @property
    def look(self) -> dict[str, Any]:
        """All that can be seen but the backlight, to compare two moments or two modules."""
        if not self.display:
            return {}
        shows = (self.cursor or self.blink) and self.position != [-1, -1]
        return {"cells": [[bytes(r & 31 for r in self.glyphs[code % 8]) if code < 16
                           else " " if ROM[code] == " " else code for code in row]
                          for row in self.codes],
                "cursor": shows and (self.cursor, self.blink, self.position)}


if __name__ == "__main__":
    import sys
    glass = Glass(sys.argv[1])
    print(f"lost {glass.lost}", *(f"|{row}|" for row in glass.rows), sep="\n")
