# SPDX-License-Identifier: GPL-2.0-only
"""Draws a simulated glass dot by dot, for a terminal or as SVG."""

import functools
import itertools
import re
from pathlib import Path

from glass import Glass

# A picture is rows of these. A cell is five dots by eight, with a gap of one to the next.
ON, OFF, GAP = "#", ".", " "

# Numbers in a terminal's palette of 256, for a backlight that is off, low and high
PALETTES = [{ON: 238, OFF: 232, GAP: 233}, {ON: 110, OFF: 17, GAP: 18}, {ON: 231, OFF: 19, GAP: 20}]

SVG = """<svg xmlns="http://www.w3.org/2000/svg" width="{pixels}" viewBox="0 0 {width} {height}">
<title>A simulated display</title>
<rect width="{width}" height="{height}" rx="2" fill="#1c1f24"/>
<rect x="3" y="3" width="{glass_width}" height="{glass_height}" rx="1" fill="#1f45e0"/>
<g transform="translate(6 6.5)" stroke-width=".86" stroke-dasharray=".86 .14">
<path stroke="#1939c4" d="{cells}"/>
<path stroke="#f2f7ff" d="{lit}"/>
</g>
<text x="50%" y="{baseline}" text-anchor="middle" font-family="sans-serif" font-size="3"
 fill="#c9ced6">Simulated: the real driver on a model of the display, not a photograph</text>
</svg>
"""


@functools.cache
def rom() -> dict[int, list[str]]:
    found = {}
    for block in Path(__file__).with_name("rom.txt").read_text().split("\n\n")[1:]:
        for code, *rows in zip(*(line.split() for line in block.splitlines())):
            found[int(code, 16)] = rows
    return found


def character(glass: Glass, code: int) -> list[str]:
    if code >= 16:
        return rom().get(code, [OFF * 5] * 8)
    return [f"{row & 31:05b}".replace("0", OFF).replace("1", ON) for row in glass.glyphs[code % 8]]


def cell(glass: Glass, x: int, y: int, blink: bool) -> list[str]:
    if not glass.display:
        return [OFF * 5] * 8
    rows = character(glass, glass.codes[y][x])
    if glass.position != [x, y]:
        return rows
    if glass.blink and blink:
        return [ON * 5] * 8
    return rows[:7] + [ON * 5] if glass.cursor else rows


def dots(glass: Glass, blink: bool = True) -> list[str]:
    """`blink` is the phase of a blinking cursor."""
    picture: list[str] = []
    for y, codes in enumerate(glass.codes):
        picture += map(GAP.join, zip(*(cell(glass, x, y, blink) for x in range(len(codes)))))
        picture.append(GAP * len(picture[0]))
    return picture[:-1]


def plain(picture: list[str]) -> list[str]:
    """Two rows of dots on a line."""
    return ["".join(" ▀▄█"[(top == ON) + 2 * (bottom == ON)] for top, bottom in zip(*pair))
            for pair in zip(picture[::2], picture[1::2])]


def coloured(picture: list[str], brightness: int) -> list[str]:
    """The same with the unlit dots and a margin. A line ends in the terminal's own colours."""
    palette = PALETTES[(brightness > 1) + (brightness > 4)]
    margin = GAP * len(picture[0])
    rows = [GAP * 2 + row + GAP * 2 for row in (margin, margin, *picture, margin)]
    return ["".join(f"\x1b[38;5;{palette[top]};48;5;{palette[bottom]}m" + "▀" * len(list(run))
                    for (top, bottom), run in itertools.groupby(zip(*pair))) + "\x1b[m"
            for pair in zip(rows[::2], rows[1::2])]


def svg(picture: list[str]) -> str:
    def path(pattern: str) -> str:
        """A dashed line for each run of dots."""
        return "\n".join(filter(None, (
            "".join(f"M{run.start()} {y}h{len(run[0])}" for run in re.finditer(pattern, row))
            for y, row in enumerate(picture))))

    width, height = len(picture[0]) + 12, len(picture) + 16
    return SVG.format(pixels=width * 5, width=width, height=height, baseline=height - 2.5,
                      glass_width=width - 6, glass_height=height - 10,
                      cells=path(f"[{OFF}{ON}]+"), lit=path(f"{ON}+"))
