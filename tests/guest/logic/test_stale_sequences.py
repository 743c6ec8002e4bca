# SPDX-License-Identifier: GPL-2.0-only
"""A writer that dies inside a sequence does not cost the next one its text."""

import time

import pytest

from board import ESC, put

UNFINISHED = ["\x1b", "\x1b]0;ti", "\x1b[2;", "\x1b[?", "\x1b(", "\x1bPq", "\x1b]P1", ESC,
              f"{ESC}G0ff", f"{ESC}x1"]


@pytest.mark.parametrize("start", UNFINISHED)
def test_given_up_after_a_second(lcd, start):
    put(lcd.tty, start)
    time.sleep(1.2)
    assert lcd.show("hello", lcd.tty).text == "hello"


def test_a_slow_writer_keeps_its_sequence(lcd):
    for byte in "\x1b[2;3H":
        put(lcd.tty, byte)
        time.sleep(0.8)
    put(lcd.tty, b"\xc3")
    time.sleep(5)
    assert lcd.show(b"\xa9", lcd.tty).text == "\n  é"


def test_modes_and_the_region_outlast_it(lcd):
    put(lcd.tty, "top\x1b[2;3r\x1b[?7l\x1b[?25h\x1b[2H\x1b]0;ti")
    time.sleep(60)
    glass = lcd.show("1\n2\n" + "3" * 30, lcd.tty)
    assert (glass.text, glass.cursor) == ("top\n2\n" + "3" * 20, 1)
