# SPDX-License-Identifier: GPL-2.0-only
"""The backlight from one boot to the next, under the real systemd and systemd-backlight."""

from pathlib import Path

import pytest

import systemd
from board import ESC, put

UNIT = "systemd-backlight@.service"


@pytest.fixture
def reboot(plug):
    """Shuts down after `then` has had its way with a display, and returns the next boot's glass."""
    def reboot(then, **setup):
        lcd = plug(**setup)
        with systemd.booted(UNIT):
            then(lcd)
        lcd.remove()
        lcd = plug(reset=False, **setup)
        with systemd.booted(UNIT):
            return lcd.glass()

    yield reboot
    for saved in Path("/var/lib/systemd/backlight").glob("*"):
        saved.unlink()


def test_a_light_that_was_off_comes_back_at_its_level(reboot):
    def darken(lcd):
        lcd.set("brightness", 5)
        assert lcd.show(f"{ESC}-").brightness == 1
        put(next(lcd.sysfs.glob("backlight/*/bl_power")), "4")

    assert reboot(darken).brightness == 5


def test_the_device_trees_brightness_holds(reboot):
    assert reboot(lambda lcd: lcd.set("brightness", 6), node="brightness = <3>;").brightness == 3
