# SPDX-License-Identifier: GPL-2.0-only
"""The manual's page on porting a script, against the real smbus and pyserial."""

import codecs
import errno
import re
import time

import pytest
import serial
import smbus

from uml import TOP

PAGE = (TOP / "Documentation/porting.rst").read_text()
# Each command's bytes after 0xFE, with its equivalent
COMMANDS = [pair for row in re.findall(r"^\w.*?  (``.*)", PAGE, re.M)
            for cells in [re.findall(r"``(.*?)``", row)]
            for pair in zip(cells[:len(cells) // 2], cells[len(cells) // 2:], strict=True)]
UNBIND, DETACH = re.findall(r"^   (.*sudo .*)", PAGE, re.M)


def bus_number(lcd):
    return int(lcd.sysfs.name.split("-")[0])


def old_script(lcd, data):
    """Send bytes without the driver, and slowly enough for any command."""
    bus = smbus.SMBus(bus_number(lcd))
    try:
        for byte in data:
            bus.write_byte(lcd.now().address, byte)
            time.sleep(0.02)
    finally:
        bus.close()


def test_each_command_has_the_effect_of_its_equivalent(user, plug):
    """One display gets the commands, and one the equivalents. An x shows the cursor's place."""
    def state(lcd):
        glass = lcd.glass()
        return glass.look, glass.contrast, glass.brightness, glass.baud, glass.address

    new, old = plug(model="pcm1602ks"), plug(model="pcm1602ks")
    old.unbind()
    assert len(COMMANDS) == 23
    for command, equivalent in COMMANDS:
        old_script(old, b"\xfe\x54\x02" + bytes(8) + b"\xfe\x51ab\x02cd")
        new.show(f"\033[LG2{'00' * 8};\fab\x02cd", new.tty)
        before = state(old)

        old_script(old, bytes.fromhex(f"fe {command}"))
        if equivalent.startswith("echo"):
            user.run(f"cd {new.sysfs}; {equivalent}")
        else:
            new.show(codecs.decode(equivalent, "unicode_escape"), new.tty)
            assert state(new) == state(old), command
            # After a glyph, a script must place the cursor again.
            old_script(old, b"\xfe\x45\x05" * command.startswith("54") + b"x")
            new.show("x", new.tty)
        assert state(new) == state(old) != before, command
    for lcd in new, old:
        lcd.control("zero")


def test_smbus_works_once_the_display_is_unbound(user, plug):
    lcd = plug(model="nhd-0216k3z")
    with pytest.raises(OSError) as refusal:
        old_script(lcd, b"old")
    assert refusal.value.errno == errno.EBUSY

    unbind = UNBIND.replace("1-0028", lcd.sysfs.name)
    user.run(unbind)
    old_script(lcd, b"old")
    assert lcd.glass().text == "old"

    user.run(unbind.replace("unbind", "bind"))
    lcd.glass()
    user.run("echo new > /dev/lcd0/row0")
    assert lcd.glass().text == "new"


def test_pyserial_works_once_the_display_is_detached(user, port):
    lcd = port("adapter", "nhd-0216k3z")
    with pytest.raises(serial.SerialException) as refusal:
        serial.Serial(str(lcd.port))
    assert refusal.value.errno == errno.EBUSY

    user.run(DETACH.replace("nhd-lcd-attach", f"{TOP}/scripts/nhd-lcd-attach"))
    with serial.Serial(str(lcd.port)) as uart:
        lcd.forget_echo()
        time.sleep(1)
        uart.write(b"old")
        assert lcd.glass().text == "old"


@pytest.mark.parametrize("node", ["/dev/ttyLCD0", "/dev/lcd", "/dev/lcd0/row0"])
def test_python_must_flush(plug, node):
    lcd = plug(model="nhd-0216k3z")
    with open(node, "w") as file:
        print("Hello", end="", file=file)
        assert lcd.glass().text == ""
        file.flush()
        assert lcd.glass().text == "Hello"


@pytest.mark.parametrize("dialect", ["charlcd", "intel"])
def test_a_script_for_another_driver(user, plug, dialect):
    """These two katakana codes are also the UTF-8 of é."""
    lcd = plug(model="nhd-0216k3z")
    script = r"printf '\033[2Jold\033[2J\303\251 9\337' > /dev/ttyLCD0"
    user.run(script)
    assert lcd.glass().text == "   é 9°"
    user.run(f"cd {lcd.sysfs}; echo {dialect} > dialect; echo raw > charset; {script}")
    assert lcd.glass().text == "ﾃｩ 9°"
