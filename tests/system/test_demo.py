# SPDX-License-Identifier: GPL-2.0-only
"""The demo: its tour, its shell in a small and a large terminal, and the README's picture."""

import contextlib
import ctypes
import fcntl
import os
import re
import runpy
import select
import struct
import subprocess
import termios
import time

import pytest

import vterm
from glass import ROM
from uml import TOP

DEMO = TOP / "demo/demo"
WHITE = 231


@pytest.fixture(scope="module")
def tour(tmp_path_factory):
    """Its text and the picture, which one boot gives."""
    file = tmp_path_factory.mktemp("demo") / "picture"
    output = subprocess.check_output(DEMO, text=True, env={**os.environ, "PICTURE": file})
    return output, file.read_text()


def test_the_tour(tour):
    output, _ = tour
    assert "│Hello               │" in output and "│net ▁▂▃▅▇█▅▂        │" in output
    glyph = output[output.index("is your own glyph │"):].splitlines()[:4]
    assert [line[-5:] for line in glyph] == ["▄███▄", "█▄█▄█", "█████", "▀ ▀ ▀"]
    assert "│Kitchen       21.5°C│" in output
    # The title has moved on, and the row below has the time.
    [title] = re.findall(r"│(.{20})│.*\n│\d\d:\d\d:\d\d {12}│", output)[-1:]
    assert "│Shine On You Crazy D│" in output and title in "hine On You Crazy Diamond (Parts I-V)"


@contextlib.contextmanager
def shell(columns, rows, status=0):
    """Gives the terminal, and a function that types a command and waits for a condition."""
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))
    modes, terminal = termios.tcgetattr(theirs), vterm.Terminal(columns, rows)
    demo = subprocess.Popen(DEMO, stdin=theirs, stdout=theirs, env={**os.environ, "TERM": "xterm"})

    def enter(keys, condition):
        os.write(ours, keys)
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, terminal.rows
            if select.select([ours], [], [], 0.1)[0]:
                # As a terminal on a slow link would, let the output pile up.
                time.sleep(0.05)
                terminal.write(os.read(ours, 65536))

    enter(b"", lambda: any(row.startswith("demo#") for row in terminal.rows))
    try:
        yield terminal, enter
    finally:
        enter(b"exit\r", lambda: demo.poll() is not None)
        while select.select([ours], [], [], 0)[0]:
            terminal.write(os.read(ours, 65536))
    assert demo.returncode == status and termios.tcgetattr(theirs) == modes
    assert os.get_blocking(theirs)


def test_the_shell():
    with shell(80, 24) as (terminal, enter):
        enter(b"echo hi > /dev/lcd\r", lambda: terminal.rows[1].startswith("│hi   "))


def test_clearing_and_leaving():
    with shell(80, 24) as (terminal, enter):
        def below():
            """What the shell shows, under the picture."""
            return " ".join(terminal.rows[6:]).split()

        enter(b"echo hi > /dev/ttyLCD0\r", lambda: terminal.rows[1].startswith("│hi   "))
        enter(b"\x0c", lambda: below() == ["demo#"])
        assert terminal.rows[1].startswith("│hi   ")
        enter(b"echo $((6 * 7))\r", lambda: "42" in below())
        enter(b"clear\r", lambda: below() == ["demo#"])
        assert terminal.rows[1].startswith("│hi   ")
        enter(b"clear > /dev/ttyLCD0\r", lambda: terminal.rows[1].startswith("│     "))

    assert below()[-3:] == ["demo#", "exit", "exit"] and terminal.position == [0, 23]
    terminal.write(b"\n" * 24)
    assert not "".join(terminal.rows).strip(), "the picture does not scroll away"


def test_a_demo_that_dies_has_failed():
    with shell(80, 24, status=1) as (terminal, enter):
        enter(b"kill $PPID\r", lambda: any("guest: exit" in row for row in terminal.rows))


def lit(terminal, column, row):
    """The white dots of a cell of the display. A character of the terminal holds two."""
    def dot(x, y):
        cell = ctypes.create_string_buffer(128)
        vterm.lib.vterm_screen_get_cell(terminal.screen, vterm.Position(y // 2, x), cell)
        # Where a VTermScreenCell has the numbers of its foreground and its background
        return ".#"[cell.raw[37 if y % 2 else 33] == WHITE]

    return " ".join("".join(dot(2 + 6 * column + x, 2 + 9 * row + y) for x in range(5))
                    for y in range(8))


def test_a_large_terminal_shows_the_dots():
    letter = "#.... #.... #.... #.... #.... #.... ##### ....."
    glyph = "....# ...#. ..#.. .#... #.... #...# #..## #.#.#"
    cursor = "..... " * 7 + "#####"
    with shell(123, 32) as (terminal, enter):
        enter(rb"printf '\fL\e[LG30102040810111315;\e[Lx19y3;\3\e[Lx1y2;\e[LC' > /dev/lcd" b"\r",
              lambda: [lit(terminal, 0, 0), lit(terminal, 19, 3), lit(terminal, 1, 2)]
              == [letter, glyph, cursor])
        assert terminal.rows[19].startswith("simulated")
        enter(rb"printf '\e[Ld' > /dev/lcd" b"\r", lambda: "#" not in lit(terminal, 0, 0))


def test_the_font_has_every_character_of_the_rom():
    font = runpy.run_path(str(TOP / "demo/dots.py"))["rom"]()
    assert {tuple(map(len, rows)) for rows in font.values()} == {(5,) * 8}
    assert [code for code, rows in font.items() if "#" in "".join(rows)] == [
        code for code in range(16, 256) if ROM[code] != " "]


def test_the_picture_is_current(tour):
    picture = "Documentation/images/display.svg"
    assert tour[1] == (TOP / picture).read_text(), f"run: make demo PICTURE={picture}"
