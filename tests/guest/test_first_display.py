# SPDX-License-Identifier: GPL-2.0-only
"""What happens once in a boot, as charlcd registers. The order matters."""

import os
import subprocess
import time

from board import ESC, put


def test_another_driver_has_dev_lcd(plug, log, parallel):
    other = parallel(4, "nhd-0220dz")
    lcd = plug(reset=False)
    assert lcd.glass().text == ""
    assert lcd.show("mine", lcd.tty).text == "mine"
    assert other.show("theirs").text == "theirs"
    [line] = log.driver()
    assert "/dev/ttyLCD0" in line

    # With no registration, nothing keeps the module in.
    lcd.remove()
    subprocess.run("rmmod nhd-lcd-i2c nhd-lcd-spi nhd-lcd-serdev nhd-lcd".split(), check=True)


def test_leaving_dev_lcd_to_others(plug, parallel):
    subprocess.run("modprobe nhd-lcd dev_lcd=N && modprobe nhd-lcd-i2c", shell=True, check=True)
    lcd = plug(reset=False)
    assert parallel(8, "nhd-0220dz").show("theirs").text == "theirs"
    assert lcd.show("mine", lcd.tty).text == "mine"
    subprocess.run("rmmod nhd-lcd-i2c nhd-lcd && modprobe nhd-lcd-i2c", shell=True, check=True)


def test_without_a_backlight_device(plug):
    subprocess.run("rmmod nhd-lcd-i2c nhd-lcd && modprobe nhd-lcd dev_lcd=N backlight=N"
                   " && modprobe nhd-lcd-i2c", shell=True, check=True)
    lcd = plug(reset=False)
    lcd.set("brightness", 3)
    assert (lcd.now().brightness, os.listdir("/sys/class/backlight")) == (3, [])
    lcd.remove()
    subprocess.run("rmmod nhd-lcd-i2c nhd-lcd && modprobe nhd-lcd-i2c", shell=True, check=True)


def test_greeting_and_backlight(plug):
    assert not os.path.exists("/dev/lcd")
    lcd = plug(reset=False)
    time.sleep(5)
    glass = lcd.glass()
    assert glass.text == f"Linux-{os.uname().release}"
    assert (glass.brightness, glass.commands["53"], glass.cursor, glass.blink) == (8, 1, 0, 0)

    assert lcd.show("Hi", lcd.tty).text == "Hi"
    assert lcd.show("Hello\n").text == "Hello"

    # charlcd's flag starts off, and is off again after a reinit.
    for start in "", f"{ESC}+{ESC}I":
        assert lcd.show(start + f"{ESC}-").brightness == 8
        assert lcd.show(f"{ESC}+{ESC}-").brightness == 1
        put("/dev/lcd", f"{ESC}+")
