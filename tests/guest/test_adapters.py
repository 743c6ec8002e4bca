# SPDX-License-Identifier: GPL-2.0-only
"""What differs between the kernel's five drivers for USB serial adapters."""

import subprocess
import time
from pathlib import Path

import pytest

from board import put, suspend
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


@pytest.mark.parametrize("chip", CHIPS[:4])
def test_a_stalled_endpoint_is_a_bus_error(port, log, chip):
    """cdc-acm reports a stalled packet as it does a good one, so nothing can be seen there."""
    lcd = port(chip)
    lcd.control("stall 1")
    put("/dev/lcd", "x" * 20 + "\n" + "y" * 20)
    start = time.monotonic()
    with pytest.raises(TimeoutError):
        lcd.set("contrast", 9)
    assert time.monotonic() - start < 3 and lcd.get("contrast") == "40"
    time.sleep(3)
    assert lcd.count("errors") >= 2 and "does not answer" in log.driver()[0]

    lcd.control("stall 0")
    time.sleep(5)
    assert lcd.now().text == "x" * 20 + "\n" + "y" * 20


@pytest.mark.parametrize("hupcl, lines", [("hupcl", 0), ("-hupcl", 3)])
def test_detaching_leaves_dtr_and_rts_as_a_close_does(port, chip, hupcl, lines):
    lcd = port(chip, attached=False)
    stty = ["stty", "-F", lcd.port, "-echo"]
    subprocess.run([*stty, hupcl], check=True)
    assert lcd.glass().modem_lines == lines
    lcd.forget_echo()
    lcd.bind()
    assert lcd.now().modem_lines == 3
    lcd.unbind()
    assert lcd.now().modem_lines == lines
    subprocess.run([*stty, "hupcl"], check=True)
    lcd.forget_echo()


def test_unplugging_under_a_writer_logs_one_line(port, log, chip):
    lcd = port(chip)
    put(lcd.tty, "x" * 80)
    time.sleep(0.005)
    lcd.control("plug 0")
    time.sleep(5)
    [line] = log.driver()
    assert "the port has gone" in line and not lcd.sysfs.exists()
    lcd.control("zero")


@pytest.mark.parametrize("baud", [9600, 19200])
@pytest.mark.parametrize("chip", ["ch341", "cdc_acm"])
def test_a_suspend_that_cuts_the_power(port, log, chip, baud):
    """The other three drivers make a new port, which needs --keep."""
    lcd = port(chip, "nhd-0216k3z", baud, "sim,cuts-power;")
    lcd.set("contrast", 9)
    with open(lcd.tty, "wb", buffering=0) as terminal:
        for round in range(2):
            terminal.write(f"\fcafé {round}".encode())
            suspend()
            time.sleep(2)
            glass = lcd.now()
            assert (glass.text, glass.contrast, glass.brightness) == (f"café {round}", 9, 8)
    assert log.driver() == []


def test_attaching_after_a_suspend_that_has_cut_the_power(port):
    lcd = port("cdc_acm", sim="sim,cuts-power;")
    lcd.unbind()
    suspend()
    lcd.bind()
    assert lcd.show("\fback").text == "back"
