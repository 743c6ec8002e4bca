# SPDX-License-Identifier: GPL-2.0-only
"""What differs between the kernel's five drivers for USB serial adapters."""

import time
from pathlib import Path

import pytest

from ports import CHIPS
from traffic import repaint


@pytest.fixture(params=CHIPS)
def chip(request):
    return request.param


def test_every_rate_reaches_the_chip(port, chip):
    lcd = port(chip, "nhd-0216k3z")
    assert chip in (Path("/sys/class/tty", lcd.port.name, "device/driver").resolve().name)
    for baud in 300, 1200, 2400, 14400, 19200, 57600, 115200, 9600:
        lcd.set("baud", baud)
        lcd.show(f"\fcafé {baud}")
        time.sleep(2)
        assert (lcd.now().text, lcd.now().baud) == (f"café {baud}", baud)


def test_no_byte_is_lost(port, chip):
    lcd = port(chip, speed=57600)
    repaint(lcd, 12, 0.2)
    assert lcd.count("errors") == 0
