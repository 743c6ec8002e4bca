# SPDX-License-Identifier: GPL-2.0-only
"""These tests run inside a test kernel, each file in a boot of its own."""

import os
import subprocess
import time
from pathlib import Path

import pytest

from board import BUSES, Display, Log, Module
from glass import SIM
from ports import Port
from uml import KERNEL_REPORT
from user import User, allow_sudo, start_udevd


@pytest.fixture(scope="session", autouse=True)
def modules():
    subprocess.run("modprobe -a lcd-sim nhd-lcd-i2c nhd-lcd-spi nhd-lcd-serdev".split(),
                   check=True)


@pytest.fixture(autouse=True)
def log():
    log = Log()
    yield log
    assert not KERNEL_REPORT.search("\n".join(log.read()))
    os.close(log.fd)


@pytest.fixture
def plug(log):
    """Makes displays, and holds each to the simulator's rules as the test ends.

    A test that breaks the rules on purpose checks the counts and then wipes them: "forgive" for
    the bytes that were lost, and "zero" for the rest.
    """
    displays = []

    def check(display):
        if display.overlay and (SIM / display.name).exists():
            glass = display.now()
            assert (glass.lost, glass.invalid) == (0, 0)
            assert not glass.commands.keys() & {"61", "62"}

    def plug(*args, reset=True, **kwargs):
        displays.append(Display(*args, **kwargs))
        if reset:
            check(displays[-1])
            displays[-1].reset()
        return displays[-1]

    yield plug
    try:
        for display in displays:
            check(display)
    finally:
        for display in reversed(displays):
            if display.overlay:
                display.remove()


@pytest.fixture
def port():
    """Makes ports, attached unless told otherwise, and checks at the end that none lost a byte."""
    ports = []

    def port(*args, attached=True, **kwargs):
        ports.append(Port(*args, **kwargs))
        if attached:
            ports[-1].bind()
            ports[-1].reset()
        return ports[-1]

    yield port
    counts = [(lcd.now().lost, lcd.now().invalid) for lcd in ports if lcd.overlay]
    for lcd in reversed(ports):
        if lcd.overlay:
            lcd.remove()
    time.sleep(1)
    assert set(counts) <= {(0, 0)} and not list(Path("/dev").glob("ttyLCD*"))


@pytest.fixture
def display(port, plug):
    """Makes a display on any kind of bus or port."""
    return lambda kind, *args, **kwargs: (plug if kind in BUSES else port)(kind, *args, **kwargs)


@pytest.fixture(scope="session")
def udevd():
    """It starts before the displays of the first test that needs it."""
    allow_sudo()
    process = start_udevd()
    yield
    process.kill()


@pytest.fixture
def user(udevd, plug):
    user = User()
    yield user
    user.stop()


@pytest.fixture
def lcd(plug):
    """A 20x4 on I2C."""
    return plug()


@pytest.fixture(params=BUSES)
def bus(request):
    return request.param


@pytest.fixture
def parallel():
    """Makes a module with no bridge, for mainline's hd44780 driver."""
    modules = []

    def parallel(bits, model):
        rows = 4 if model == "nhd-0420d3z" else 2
        data = range(11 - bits, 11)
        subprocess.run(["modprobe", "hd44780"], check=True)
        modules.append(Module("gpio", f"""
            pins: gpio {{
                compatible = "sim,lcd-gpio"; gpio-controller; #gpio-cells = <2>;
                sim,model = "{model}";
                sim,pins = <0 1 2 {"99 " * (8 - bits)} {" ".join(map(str, data))}>;
            }};
            parallel {{
                compatible = "hit,hd44780";
                rs-gpios = <&pins 0 0>; enable-gpios = <&pins 1 0>; backlight-gpios = <&pins 2 0>;
                data-gpios = {", ".join(f"<&pins {pin} 0>" for pin in data)};
                display-width-chars = <20>; display-height-chars = <{rows}>;
            }};"""))
        time.sleep(5)
        return modules[-1]

    yield parallel
    for module in modules:
        if module.overlay:
            module.remove()
