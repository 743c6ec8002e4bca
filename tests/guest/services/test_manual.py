# SPDX-License-Identifier: GPL-2.0-only
"""Runs the shell examples of the manual and the README that are followed by a picture."""

import re
import textwrap

import pytest

from glass import appearance
from uml import TOP

RST = r"\.\. code-block:: sh\n\n((?:   .*\n)+)\n::\n\n((?:   \|.*\n)+)"
MARKDOWN = r"```sh\n([^`]+)```\n\n((?:    \|.*\n)+)"
EXAMPLES = [pytest.param(textwrap.dedent(script), picture, id=f"{page.stem}-{n}")
            for page in [TOP / "README.md", *sorted(TOP.glob("Documentation/*.rst"))]
            for n, (script, picture) in enumerate(re.findall(
                RST if page.suffix == ".rst" else MARKDOWN, page.read_text()))]


@pytest.mark.parametrize("script, picture", EXAMPLES)
def test_example(user, plug, bus, script, picture):
    """An ordinary user runs it. A note beside a row, such as "contrast 30", is checked too."""
    lcd = plug(bus)
    user.run(script)
    glass = lcd.glass()
    rows = re.findall(r"\|(.{20})\|", picture)
    assert glass.rows == [appearance(row) for row in rows] + [" " * 20] * (4 - len(rows))
    notes = re.findall(r"\| +(\w+) (\w+)$", picture, re.M)
    assert [(key, glass.state[key]) for key, _ in notes] == [(k, int(v, 0)) for k, v in notes]
    assert (glass.lost, glass.invalid) == (0, 0)
    lcd.control("zero")


@pytest.mark.parametrize("device", ["/dev/lcd", "/dev/ttyLCD0"])
def test_the_readme_on_a_16x2(user, plug, device):
    """One example after the other. On Debian, /dev/lcd is the terminal."""
    lcd = plug(model="nhd-0216k3z")
    examples = re.findall(MARKDOWN, (TOP / "README.md").read_text())
    for script, picture in examples:
        user.run(re.sub(r"/dev/lcd\b", device, script))
        assert [row.split() for row in lcd.glass().rows] == \
            [row.split() for row in re.findall(r"\|(.{20})\|", picture)]
    assert (lcd.now().contrast, lcd.now().brightness) == (45, 4)
