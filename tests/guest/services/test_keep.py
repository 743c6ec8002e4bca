# SPDX-License-Identifier: GPL-2.0-only
"""nhd-lcd-attach --keep, under the real udevd and the kernel's drivers for USB adapters."""

import subprocess
import time
from pathlib import Path

import pytest

from board import suspend
from ports import attach
from systemd import cover
from uml import TOP
from user import start_udevd

RULES = Path("/etc/udev/rules.d")
# What version 1.2.0 wrote for an FT232R with the serial number A50285BI
OLD_ID = "usb-0403_ftdi_sio_A50285BI-if00-port0"
OLD_RULE = f"""# From nhd-lcd-attach --keep. Its --detach removes this file.
SUBSYSTEM=="tty", SYMLINK=="serial/by-id/{OLD_ID}", ENV{{ID_MM_DEVICE_IGNORE}}="1"
SUBSYSTEM=="tty", SYMLINK=="serial/by-id/{OLD_ID}", ACTION=="add", \\
  RUN+="/usr/bin/nhd-lcd-attach /dev/%k --model 1602 --baud 19200"
"""


@pytest.fixture(scope="module", autouse=True)
def installed():
    """/usr/bin is read-only, so put a directory of links in its place."""
    Path("/run/bin").mkdir()
    Path("/run/usr/bin").mkdir(parents=True)
    subprocess.run("mount --bind /usr/bin /run/usr/bin && ln -s /run/usr/bin/* /run/bin",
                   shell=True, check=True)
    Path("/run/bin/nhd-lcd-attach").unlink(missing_ok=True)
    Path("/run/bin/nhd-lcd-attach").symlink_to(TOP / "scripts/nhd-lcd-attach")
    subprocess.run(["mount", "--bind", "/run/bin", "/usr/bin"], check=True)
    subprocess.run(["modprobe", "nhd-lcd-port"], check=True)

    serial = Path("/lib/udev/rules.d/60-serial.rules").read_text()
    cover("/lib/udev/rules.d")
    Path("/lib/udev/rules.d/60-serial.rules").write_text(serial)
    udevd = start_udevd()
    yield
    udevd.kill()


@pytest.fixture(autouse=True)
def no_rules():
    yield
    for rule in RULES.iterdir():
        rule.unlink()
    subprocess.run(["udevadm", "control", "--reload"], check=True)


@pytest.fixture
def adapter(port):
    def adapter(serial, chip="ftdi_sio", speed=9600, sim="", model="nhd-0216k3z"):
        lcd = port(chip, model, speed, f'sim,serial = "{serial}";' * bool(serial) + sim,
                   attached=False)
        time.sleep(3)
        return lcd

    return adapter


def keep(lcd, *options):
    result = attach(lcd.port, "--keep", *options)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def unplug(*lcds):
    for lcd in lcds:
        lcd.control("plug 0")
    time.sleep(2)


def plug_in(*lcds):
    for lcd in lcds:
        lcd.control("plug 1")
    time.sleep(4)
    for lcd in lcds:
        lcd.find()


@pytest.mark.parametrize("chip", ["cp210x", "pl2303"])
def test_a_suspend_that_makes_a_new_port(adapter, chip):
    """tests/system has the same with ftdi_sio."""
    lcd = adapter("ours", chip, 19200, "sim,cuts-power;")
    keep(lcd, "--model", "NHD-0216K3Z-FL-GBW-V3", "--baud", 19200)
    suspend()
    time.sleep(4)
    assert lcd.show("\fback again", "/dev/ttyLCD0").text == "back again"


def test_kept_displays_keep_their_numbers(adapter):
    first, second, stranger = adapter("first"), adapter("second"), adapter("stranger")
    keep(first)
    keep(second)
    unplug(first, second)
    assert "ttyLCD2" in attach(stranger.port).stdout
    plug_in(second)
    plug_in(first)
    assert first.show("\fzero", "/dev/lcd").text == "zero"
    assert second.show("one\n", "/dev/lcd1/row0").text == "one"


@pytest.mark.parametrize("serial", ["A50285BI", ""])
def test_a_shared_serial_number_counts_as_none(adapter, serial):
    lcd = adapter(serial)
    assert "same USB socket" in keep(lcd)
    unplug(lcd)
    printer = adapter(serial)
    assert (printer.now().bytes, printer.bound) == (0, False)
    plug_in(lcd)
    assert lcd.show("\fours", "/dev/ttyLCD0").text == "ours"


def test_a_second_port_that_matches_is_left_alone(adapter, log):
    lcd = adapter("twins")
    assert "socket" not in keep(lcd)
    twin = adapter("twins")
    assert (twin.now().bytes, twin.bound, lcd.bound) == (0, False, True)
    assert any(f"leaving {twin.port} alone" in line for line in log.read())

    unplug(lcd, twin)
    plug_in(lcd, twin)
    assert lcd.bound != twin.bound


def test_keeping_a_port_that_is_attached(adapter, monkeypatch):
    lcd = adapter("ours", model="pcm1602ks")
    monkeypatch.setenv("SUDO_USER", "nobody")
    assert "sudo usermod -aG dialout nobody" in attach(lcd.port, "--model", "pcm1602ks").stdout
    lcd.set("baud", 19200)
    lcd.show("\fstays")
    for options in ["--model", "16x2"], ["--baud", 9600]:
        result = attach(lcd.port, "--keep", *options)
        assert result.returncode == 1 and "another model or rate" in result.stderr
    assert not list(RULES.iterdir())

    keep(lcd)
    assert lcd.glass().text == "stays"
    unplug(lcd)
    plug_in(lcd)
    glass = lcd.show("\f" + "x" * 20, lcd.tty)
    assert (glass.text, glass.brightness) == ("x" * 16 + "\nxxxx", 16)


def test_forgetting_adapters_that_are_unplugged(adapter):
    lcds = present, first, second = adapter("present"), adapter("first"), adapter("")
    for lcd in lcds:
        keep(lcd)
    unplug(first, second)
    assert "no such port" in attach("--detach", "/dev/ttyUBS1").stderr
    result = attach("--detach", first.port)
    names = result.stderr.split(":\n")[1].split()
    assert (result.returncode, len(names), len(list(RULES.iterdir()))) == (1, 2, 3)

    attach("--detach", next(name for name in names if "first" in name)).check_returncode()
    attach("--detach", second.port).check_returncode()
    assert "no such port" in attach("--detach", second.port).stderr
    plug_in(first, second)
    assert [lcd.bound for lcd in lcds] == [True, False, False]
    assert ["present" in rule.name for rule in RULES.iterdir()] == [True]


@pytest.mark.parametrize("then", ["detach", "detach by id", "keep"])
def test_a_rule_from_version_1_2_0(adapter, then):
    (RULES / f"70-nhd-lcd-{OLD_ID}.rules").write_text(OLD_RULE)
    subprocess.run(["udevadm", "control", "--reload"], check=True)
    lcd, printer = adapter("A50285BI", speed=19200), adapter("A50285BI")
    assert lcd.show("\f" + "x" * 17, "/dev/ttyLCD0").text == "x" * 16 + "\nx"
    assert printer.now().bytes == 0
    unplug(printer)

    if then == "keep":
        assert "same USB socket" in keep(lcd)
        [rule] = RULES.iterdir()
        assert "ID_PATH" in rule.read_text() and "--model 16x2 --baud 19200" in rule.read_text()
        return
    if then != "detach":
        unplug(lcd)
    file = f"/dev/serial/by-id/{OLD_ID}" if "id" in then else lcd.port
    attach("--detach", file).check_returncode()
    assert not lcd.bound and not list(RULES.iterdir())
