# SPDX-License-Identifier: GPL-2.0-only
"""No display may hold up a suspend or its own removal. tests/host has the shutdown."""

import time

import pytest

from board import put, suspend


@pytest.mark.parametrize("how", ["suspend", "unbind"])
@pytest.mark.parametrize("kind, speed, fault", [
    ("i2c", 0, "stuck"), ("uart", 9600, "stuck"), ("uart", 300, "stuck"), ("8250", 300, "stuck"),
    ("ch341", 9600, "stuck"), ("ch341", 300, "stall"), ("ftdi_sio", 9600, "stall"),
    ("pl2303", 300, "stall"), ("cdc_acm", 9600, "stuck")])
def test_a_dead_display(plug, port, kind, speed, fault, how):
    lcd = (plug if kind in ("i2c", "uart") else port)(kind, speed=speed)
    for dead_for in 0.001, 1.1, 2.3, 10:
        lcd.control(f"{fault} 1")
        put(lcd.tty, "\f" + f"{dead_for} " * 15)
        time.sleep(dead_for)
        start = time.monotonic()
        seconds = suspend() if how == "suspend" else lcd.unbind() or time.monotonic() - start
        assert seconds < 5, dead_for

        lcd.control(f"{fault} 0")
        if how == "unbind":
            lcd.bind()
        time.sleep(15)
        assert lcd.show("\falive", lcd.tty).text == "alive"
    lcd.control("zero")
