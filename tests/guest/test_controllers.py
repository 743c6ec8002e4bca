# SPDX-License-Identifier: GPL-2.0-only
"""The kernel's own controller drivers, and wires that are not as they were declared."""

import random
import string
import time

import pytest

from board import ESC, put


def repaint(lcd, count, pause):
    """Every cell changes each time. Each fourth frame follows slow commands."""
    rng = random.Random(count)
    for n in range(count):
        letters = string.ascii_lowercase if n % 2 else string.ascii_uppercase
        rows = ["".join(rng.choices(letters, k=20)) for _ in range(4)]
        slow = f"{ESC}G0{n % 32:02x};{ESC}{'Cc'[n % 8 // 4]}{ESC}{'-+'[n % 8 // 4]}" * (n % 4 == 0)
        put("/dev/lcd", slow + "\x1b[H" + "\n".join(rows))
        time.sleep(pause)
        glass = lcd.now()
        assert (glass.rows, glass.lost) == (rows, 0), n


@pytest.mark.parametrize("setup, pause, too_fast", [
    (dict(bus="i2c-gpio", host="i2c-gpio,delay-us = <10>;"), 0.1, False),
    (dict(bus="i2c-gpio"), 0.1, True),
    (dict(bus="i2c-gpio", host="i2c-gpio,delay-us = <1>;"), 0.1, True),
    (dict(bus="spi-gpio"), 0.1, True)],
    ids=["i2c-50", "i2c-100", "i2c-500", "spi"])
def test_a_hundred_repaints(plug, log, setup, pause, too_fast):
    lcd = plug(**setup)
    assert lcd.show("Hello\n").text == "Hello"
    repaint(lcd, 100, pause)
    assert ["faster than declared" in line for line in log.driver()] == [True] * too_fast
    assert bool(lcd.now().overclocked) == (setup["bus"] == "spi-gpio")


@pytest.mark.parametrize("latency", [0, 40, 300])
@pytest.mark.parametrize("bus, hz", [("i2c", 75000), ("i2c", 100000), ("i2c", 400000),
                                     ("spi", 200000), ("spi", 4000000)])
def test_a_wire_faster_than_declared(plug, log, bus, hz, latency):
    """With latency, most transfers take as long as the declared clock would have them."""
    lcd = plug(bus, sim=f"sim,real-frequency = <{hz}>; sim,latency-us = <{latency}>;")
    repaint(lcd, 8, 0.2)
    [line] = log.driver()
    assert "faster than declared" in line


@pytest.mark.parametrize("bus, hz", [("i2c", 40000), ("i2c", 51000), ("spi", 102000)])
def test_a_wire_about_as_declared_is_not_accused(plug, log, bus, hz):
    repaint(plug(bus, sim=f"sim,real-frequency = <{hz}>;"), 8, 0.1)
    assert log.driver() == []


@pytest.mark.parametrize("bus", ["i2c", "spi"])
def test_a_wire_that_gets_faster_later(plug, log, bus):
    lcd = plug(bus)
    repaint(lcd, 4, 0.1)
    lcd.control("clock 400000")
    assert lcd.show("\f0123456789 some are lost").text == "0123456789 some are"
    assert lcd.count("recoveries") == 1
    lcd.control("zero")
    repaint(lcd, 8, 0.1)
    [line] = log.driver()
    assert "faster than declared" in line


def test_an_address_change_on_i2c_gpio(plug):
    lcd = plug("i2c-gpio")
    lcd.set("address", 0x3c)
    assert (lcd.show("moved").text, lcd.now().address) == ("moved", 0x3c)
    lcd.control("zero")
