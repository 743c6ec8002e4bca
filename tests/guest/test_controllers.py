# SPDX-License-Identifier: GPL-2.0-only
"""The kernel's own controller drivers."""

import random
import string
import time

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


def test_a_hundred_repaints(plug):
    lcd = plug("i2c-gpio", host="i2c-gpio,delay-us = <10>;")
    assert lcd.show("Hello\n").text == "Hello"
    repaint(lcd, 100, 0.1)


def test_an_address_change_on_i2c_gpio(plug):
    lcd = plug("i2c-gpio", host="i2c-gpio,delay-us = <10>;")
    lcd.set("address", 0x3c)
    assert (lcd.show("moved").text, lcd.now().address) == ("moved", 0x3c)
    lcd.control("zero")
