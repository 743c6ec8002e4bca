# SPDX-License-Identifier: GPL-2.0-only
"""The sysfs attributes and the backlight class device, on every bus."""

import errno
import subprocess
import threading
import time
from pathlib import Path

import pytest

from board import ESC, MODES, put

RATES = [300, 1200, 2400, 14400, 19200, 57600, 115200, 9600]
BAD = dict(contrast=[0, 51, 296], brightness=[17, 257], baud=[0, 4, 4800, 38400, 2**32 + 300],
           address=[7, "0x78", "0x128", "2a"], show_info=["Version", "versions", 1],
           controller_command=[256, "0x61", 98], charset=["utf8", "raw raw"],
           byte_gap_us=[0, 129, 10001], refresh_ms=[86400001], heal_ms=[86400001],
           scroll_step_ms=[86400001], light_timeout_ms=[86400001], redraw=[0, 2])


def refused(lcd, attribute, value):
    with pytest.raises(OSError) as error:
        lcd.set(attribute, value)
    return error.value.errno


def test_bad_values_change_nothing(plug, bus):
    lcd = plug(bus, "pcm1602ks")
    readable = [name for name, mode in MODES.items() if mode & 0o400]
    before = [lcd.get(name) for name in readable]
    for name, values in BAD.items():
        for value in *values, "", -1, "1.5", "5 5", "five", "0x":
            assert refused(lcd, name, value) == errno.EINVAL, (name, value)
    assert [lcd.get(name) for name in readable] == before
    assert lcd.glass().bytes == 0


@pytest.mark.parametrize("model", ["nhd-0216k3z", "pcm1602ks"])
def test_contrast_and_brightness(plug, bus, model):
    lcd = plug(bus, model, node="contrast = <25>; brightness = <3>;")
    assert (lcd.now().contrast, lcd.now().brightness) == (25, 3)
    for name, top in ("contrast", 50), ("brightness", lcd.brightest):
        for value in range(1, top + 1):
            lcd.control("zero")
            for text in value, f"{value:02}", hex(value):
                lcd.set(name, text)
                assert lcd.now().state[name] == value and lcd.get(name) == str(value)
            assert lcd.now().bytes == 3
        assert refused(lcd, name, top + 1) == errno.EINVAL


def test_brightness_and_the_escapes(plug, bus):
    lcd = plug(bus)
    lcd.set("brightness", 5)
    assert lcd.show(f"{ESC}-").brightness == 1
    assert lcd.show(f"{ESC}+").brightness == 5
    lcd.show(f"{ESC}-")
    lcd.set("brightness", 5)
    assert lcd.now().brightness == 5


def test_backlight_class(plug, bus):
    lcd = plug(bus)
    [light] = Path("/sys/class/backlight").iterdir()

    def levels():
        return (int(lcd.get("brightness")), int((light / "brightness").read_text()),
                int((light / "actual_brightness").read_text()), lcd.glass().brightness)

    assert levels() == (8, 8, 8, 8) and (light / "max_brightness").read_text() == "8\n"
    lcd.set("brightness", 3)
    assert levels() == (3, 3, 3, 3)
    subprocess.run(["brightnessctl", "-q", "-d", "nhd-lcd-*", "set", "50%"], check=True)
    assert levels() == (4, 4, 4, 4)
    put(light / "bl_power", "4")
    assert levels() == (4, 4, 4, 1)
    lcd.set("brightness", 6)
    assert levels() == (6, 6, 6, 6) and (light / "bl_power").read_text() == "0\n"
    lcd.show(f"{ESC}-")
    assert levels() == (6, 6, 6, 1)
    put(light / "brightness", "7")
    assert levels() == (7, 7, 7, 7)
    put(light / "brightness", "0")
    assert levels() == (1, 1, 1, 1)

    lcd.control("stuck 1")
    with pytest.raises(OSError):
        put(light / "brightness", "5")
    lcd.control("stuck 0")
    time.sleep(3)
    assert levels() == (1, 1, 1, 1)


@pytest.mark.parametrize("name, value", [
    ("contrast", 7), ("brightness", 2), ("baud", 300), ("address", 0x30), ("show_info", "baud"),
    ("controller_command", 1), ("redraw", 1)])
def test_a_store_returns_the_bus_error(plug, bus, name, value):
    lcd = plug(bus, "dm-lcd2004-408")
    before = lcd.show("text")
    lcd.control("stuck 1")
    assert refused(lcd, name, value) == (errno.EIO if bus == "spi" else errno.ETIMEDOUT)
    lcd.control("stuck 0")
    time.sleep(3)
    for glass in before, lcd.glass():
        assert (glass.text, glass.contrast, glass.brightness) == ("text", 40, 16)
    assert [lcd.get(name) for name in ("contrast", "brightness", "baud", "address")] == \
        ["40", "16", "9600", "0x28"]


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


def test_screen(plug, bus):
    lcd = plug(bus, "nhd-0216k3z")
    put("/dev/lcd", "café 5€ \\~ ｶカ中🔔\n".encode() + b"9\xdf\x5c\x7f\xb1\x00\xfe\x80!")
    assert lcd.get("screen") == "café 5€ \\~ ｶカ?🔔 \n9°\\←ｱ\ufffd  !       "
    put("/dev/lcd", f"\fshifted{ESC}R")
    assert lcd.get("screen").split("\n") == lcd.glass().rows


@pytest.mark.parametrize("topic, text", [("version", "Firmware sim"), ("baud", "Baud 9600"),
                                         ("address", "Address 0x50")])
def test_show_info(plug, bus, topic, text):
    lcd = plug(bus)
    before = lcd.show(f"café\nthere{ESC}R{ESC}C")
    lcd.show(f"{ESC}d")
    lcd.set("show_info", topic)
    assert lcd.now().text == text

    lcd.set("refresh_ms", 100)
    lcd.set("contrast", 20)
    time.sleep(1)
    lcd.set("refresh_ms", 0)
    assert (lcd.now().text, lcd.now().contrast) == (text, 20)
    assert lcd.show(f"{ESC}D").look == before.look


def test_controller_command(plug, bus):
    assert not (plug(bus, reset=False).sysfs / "controller_command").exists()
    lcd = plug(bus, "dm-lcd2004-408", reset=False)
    before = lcd.show("one\ntwo", lcd.tty)
    lcd.set("controller_command", "0x1c")
    lcd.set("controller_command", "0x1c")
    assert lcd.now().text == "  one\n  two"

    for instruction in 0x01, 0x02, 0x05, 0x07, 0x08, 0x0f, 0x18, 0x40, 0xc5, 0xfe:
        lcd.set("controller_command", instruction)
        assert lcd.show("\x1b[m", lcd.tty).look == before.look


def test_stores_during_writes(plug, bus):
    lcd = plug(bus, "dm-lcd2004-408")

    def write():
        for n in range(300):
            put("/dev/lcd", f"\x1b[H{f'{n:05}' * 4}\né{n}\n")
            time.sleep(0.002)

    writer = threading.Thread(target=write)
    writer.start()
    for name, value in [("contrast", 9), ("baud", 57600), ("show_info", "baud"), ("redraw", 1),
                        ("address", 0x33), ("brightness", 2), ("controller_command", 1)]:
        time.sleep(0.02)
        lcd.set(name, value)
    assert writer.is_alive()
    writer.join()
    glass = lcd.glass()
    assert (glass.text, glass.lost, glass.invalid) == ("00299" * 4 + "\né299", 0, 0)
    assert (glass.contrast, glass.baud, glass.address, glass.brightness) == (9, 57600, 0x33, 2)
    lcd.control("zero")
