# SPDX-License-Identifier: GPL-2.0-only
"""Displays that are slower than the datasheets say, or whose firmware differs."""

import itertools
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


@pytest.mark.parametrize("firmware", ["", "sim,stateless;", "sim,keeps-cursors;"])
def test_every_change_of_the_display_and_its_cursors(plug, firmware):
    """Firmware that keeps no state cannot show both cursors, so either will do there."""
    def check(modes):
        glass = lcd.glass()
        seen = "dD"[glass.display] + "cC"[glass.cursor] + "bB"[glass.blink]
        allowed = {"DCb", "DcB"} if "stateless" in firmware and modes == "DCB" else {modes}
        assert seen in allowed if "D" in modes else not glass.display, (before, after)

    lcd = plug(model="nhd-0216k3z", sim=firmware)
    states = ["".join(modes) for modes in itertools.product("dD", "cC", "bB")]
    for before, after in itertools.product(states, states):
        for modes in before, after:
            put(lcd.tty, "".join(ESC + mode for mode in modes))
            check(modes)
        time.sleep(31)
        put(lcd.tty, "\rhealed")
        check(after)
    lcd.set("redraw", 1)
    check(after)


def test_stand_ins_from_the_device_tree_and_back(plug):
    lcd = plug(node='charset = "utf-8-rom";')
    assert lcd.show("Åse, é").text == "Ase, e"
    lcd.set("charset", "utf-8")
    assert lcd.glass().text == "Åse, é"
