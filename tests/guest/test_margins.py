# SPDX-License-Identifier: GPL-2.0-only
"""With no setting, the driver leaves about a tenth more time than the slowest display needs."""

import time

import pytest

from board import ESC, put
from traffic import repaint


@pytest.mark.parametrize("bus, speed", [
    ("i2c", 50000), ("i2c", 100000), ("i2c", 400000), ("spi", 80000), ("spi", 100000),
    ("uart", 9600), ("uart", 57600), ("uart", 115200)])
def test_a_display_that_is_slower_still(plug, bus, speed):
    """The fixture fails the test if a single byte comes early."""
    lcd = plug(bus, "pcm1602ks", speed, sim="sim,percent = <109>;")
    for name, value in [("show_info", "baud"), ("show_info", "version"), ("contrast", 9),
                        ("controller_command", 1), ("brightness", 3), ("redraw", 1)]:
        lcd.set(name, value)
    assert lcd.show(f"{ESC}I{ESC}C\fHello world\ncafé").text == "Hello world\ncafé"


@pytest.mark.parametrize("bus, speed", [("i2c", 50000), ("uart", 57600)])
def test_the_wires_that_are_just_slow_enough_carry_bursts(plug, bus, speed):
    lcd = plug(bus, speed=speed)
    start = time.monotonic_ns()
    glass = lcd.show("x" * 20)
    assert (glass.text, lcd.get("byte_gap_us")) == ("x" * 20, "170")
    assert glass.transfers <= 3 and glass.last_byte_ns - start < 4_100_000


def test_a_gap_below_the_default_does_not_shorten_the_slow_commands(plug):
    lcd = plug("spi", node="byte-gap-us = <130>;", sim="sim,gap-us = <130>;")
    repaint(lcd, 8, 0.1)
    put("/dev/lcd", "\fx")
    lcd.set("brightness", 3)
    assert time.monotonic_ns() - lcd.now().last_byte_ns >= 1_800_000
