# SPDX-License-Identifier: GPL-2.0-only
"""No display may hold up a suspend or its own removal. tests/host has the shutdown."""

import os
import subprocess
import time

import pytest

from board import put, suspend
from scrolling import scroll_every_row


@pytest.mark.parametrize("how", ["suspend", "unbind"])
@pytest.mark.parametrize("kind, speed, fault", [
    ("i2c", 0, "stuck"), ("uart", 9600, "stuck"), ("uart", 300, "stuck"), ("8250", 300, "stuck"),
    ("ch341", 9600, "stuck"), ("ch341", 300, "stall"), ("ftdi_sio", 9600, "stall"),
    ("pl2303", 300, "stall"), ("cdc_acm", 9600, "stuck")])
def test_a_dead_display(display, kind, speed, fault, how):
    lcd = display(kind, speed=speed)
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


@pytest.mark.parametrize("kind", ["uart", "8250", "cdc_acm"])
def test_a_port_that_sleeps_when_it_is_idle(display, log, kind):
    lcd = display(kind, "nhd-0216k3z", sim="sim,runtime-pm;")
    lcd.set("light_timeout_ms", 60000)
    lcd.show("\fgood night", lcd.tty)
    if kind == "cdc_acm":
        power = next(lcd.host.glob("usb*/*-1/power"))
        put(power / "control", "auto")
    time.sleep(10)
    if kind == "cdc_acm":
        assert (power / "runtime_status").read_text() == "suspended\n"

    assert suspend() < 0.5
    assert (lcd.now().text, lcd.now().brightness) == ("good night", 1)
    time.sleep(10)
    glass = lcd.show("\fgood morning", lcd.tty)
    assert (glass.text, glass.brightness, log.driver()) == ("good morning", 8, [])


def test_a_suspend_that_never_reaches_the_devices(lcd):
    put("/sys/power/pm_test", "freezer")
    put("/sys/power/state", "mem")
    time.sleep(1)
    assert lcd.show("still here").text == "still here"


@pytest.mark.parametrize("how", ["suspend", "unbind"])
@pytest.mark.parametrize("baud", [300, 1200])
def test_stopping_takes_at_most_one_repaint(plug, baud, how):
    """A repaint has about 120 bytes, and so has a step of scrolling with a piece of healing."""
    lcd = plug("uart", speed=baud, node="heal-ms = <1>;", reset=False)
    scroll_every_row(lcd)
    repaint = 120 * 10 / baud
    for pause in range(8):
        time.sleep(20 + pause * repaint / 3)
        start = time.monotonic()
        seconds = suspend() if how == "suspend" else lcd.unbind() or time.monotonic() - start
        assert seconds < repaint
        if how == "unbind":
            lcd.bind()
            scroll_every_row(lcd)


@pytest.mark.parametrize("command", ["echo $n | dd status=none conv=fsync of={row}",
                                     "echo $((n % 50 + 1)) >{sysfs}/contrast"])
def test_a_write_that_waits_goes_on_after_the_resume(plug, command):
    """The slow display makes the suspend wait, when the quick one has stopped already."""
    quick, slow = plug(model="nhd-0216k3z"), plug("uart", speed=300, reset=False)
    command = command.format(row=quick.row(0), sysfs=quick.sysfs)
    writer = subprocess.Popen(
        ["sh", "-ec", f"while [ ! -e /run/stop ]; do n=$((n + 1)); {command}; sleep 0.3; done"])
    for n in range(3):
        put(slow.tty, "\f" + str(n) * 79)
        time.sleep(0.1)
        suspend()
        time.sleep(8)
    open("/run/stop", "w").close()
    status = writer.wait()
    os.unlink("/run/stop")
    assert status == 0
