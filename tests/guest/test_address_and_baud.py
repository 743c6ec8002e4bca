# SPDX-License-Identifier: GPL-2.0-only
"""The two settings that a display saves: its address and its baud rate."""

import errno
import threading
import time

import pytest

from board import ESC, put, refused

RATES = [300, 1200, 2400, 14400, 19200, 57600, 115200, 9600]


def test_baud(plug, bus, log):
    lcd = plug(bus)
    for rate in RATES:
        put("/dev/lcd", f"\fbefore {rate}\n")
        lcd.set("baud", rate)
        lcd.set("baud", rate)
        assert lcd.now().baud == rate and lcd.get("baud") == str(rate)
        assert lcd.show("after").text == f"before {rate}\nafter"
    glass = lcd.now()
    assert (glass.lost, glass.invalid, glass.commands["61"]) == (0, 0, len(RATES))
    for line, rate in zip(log.driver(), RATES, strict=True):
        assert (f"current-speed = <{rate}>" if bus == "uart" else "no change") in line
    lcd.control("zero")


def test_baud_that_the_host_cannot_make(plug):
    lcd = plug("uart", sim="sim,max-baud = <57600>;")
    assert refused(lcd, "baud", 115200) == errno.EINVAL
    assert lcd.glass().bytes == 0 and lcd.get("baud") == "9600"
    assert lcd.show("still here").text == "still here"


def test_address(plug, bus, log):
    lcd = plug(bus, sim="sim,neighbour = <0x50>;")
    lcd.show(f"{ESC}C")
    moves = {"0x2A": 0x2a, "8": 8, "0x77": 0x77, "49": 0x31, "040": 0x28}
    for text, address in moves.items():
        put("/dev/lcd", f"\fto {text}\n")
        lcd.set("address", text)
        lcd.set("address", text)
        glass = lcd.now()
        assert (glass.address, glass.position) == (address, [0, 1])
        assert lcd.get("address") == f"0x{address:02x}"
        assert lcd.show("there").text == f"to {text}\nthere"
    glass = lcd.now()
    assert (glass.lost, glass.invalid, glass.neighbour_bytes) == (0, 0, 0)
    assert glass.commands["62"] == len(moves) and not glass.commands.keys() & {"52", "53"}
    for line, address in zip(log.driver(), moves.values(), strict=True):
        assert (f"reg = <0x{address:02x}>" if bus == "i2c" else "no change") in line
    lcd.control("zero")


def test_address_in_use(plug):
    lcd = plug(sim="sim,neighbour = <0x50>;")
    put(lcd.sysfs.parent / "new_device", "silent 0x40")
    assert refused(lcd, "address", "0x40") == refused(lcd, "address", "0x50") == errno.EBUSY
    assert (lcd.glass().bytes, lcd.get("address")) == (0, "0x28")


def test_the_new_address_stays_reserved(lcd):
    def taken():
        return sorted(device.name[-2:] for device in lcd.sysfs.parent.glob("*-00??"))

    lcd.set("address", "0x30")
    assert taken() == ["28", "30"]
    lcd.set("address", "0x31")
    assert taken() == ["28", "31"]
    lcd.control("zero")
    put("/dev/lcd", "last")
    lcd.unbind()
    assert taken() == ["28"] and lcd.now().text == "last"


@pytest.mark.parametrize("fault, ends_at", [
    ("refuse 0", 0x28), ("refuse 1", 0x28), ("refuse 2", 0x28), ("unacked 1", 0x28),
    ("lose 0", 0x28), ("lose 1", 0x28), ("lose 2", 0x28), ("garble 2", 0x3e),
    ("unacked 2", 0x3c), ("refuse 3", 0x3c), ("refuse 4", 0x3c), ("refuse 5", 0x3c)])
def test_address_change_that_goes_wrong(plug, fault, ends_at):
    lcd = plug(sim="sim,neighbour = <0x3d>;")
    lcd.show("text")
    lcd.control(fault)
    if ends_at == 0x3c:
        lcd.set("address", "0x3c")
    else:
        assert refused(lcd, "address", "0x3c") in (errno.EIO, errno.EREMOTEIO)
    glass = lcd.show(" too")
    assert (glass.text, glass.address, glass.neighbour_bytes) == ("text too", ends_at, 0)
    assert lcd.get("address") == hex(ends_at)
    assert (lcd.sysfs.parent / f"0-00{ends_at:x}").exists()
    lcd.control("zero")


def test_power_fails_just_after_an_address_change(lcd):
    def glitch():
        while lcd.now().address == 0x28:
            time.sleep(0.001)
        lcd.control("power 0")
        time.sleep(0.1)
        lcd.control("power 1")

    lcd.show("text")
    thread = threading.Thread(target=glitch)
    thread.start()
    lcd.set("address", "0x3c")
    thread.join()
    assert (lcd.now().text, lcd.now().brightness, lcd.get("address")) == ("text", 8, "0x3c")
    lcd.control("zero")
