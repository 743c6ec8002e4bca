# SPDX-License-Identifier: GPL-2.0-only
"""The driver on a Raspberry Pi 3's own controller drivers, in QEMU.

What leaves each controller is replayed into the simulator's model of a display.
"""

import functools
import json
import re
import shutil
import string
from types import SimpleNamespace

import pytest

import uml
from debian import Archive, need
from pi import Pi
from pi_wires import between_looks
from test_builds import JOBS, NO_DEBUG_INFO, headers, run

RATES = [300, 1200, 2400, 14400, 19200, 57600, 115200, 9600]
# Every cell changes from each to the next.
FRAMES = ["\n".join((string.ascii_letters * 4)[n + 20 * y:][:20] for y in range(4))
          for n in range(100)]

# Each "look" is a glass for the tests below, in this order.
SCRIPT = "\n".join([
    "cd /sys/class/tty/ttyLCD0/device",
    "echo Hello >/dev/lcd; look",
    *(f"printf '\\f{frame}' >/dev/lcd; look 0.3" for frame in FRAMES), ""])
# From the kernel's own trace: how many transfers had bytes, and the least time between two
PACE = """awk '/ (i2c_result|spi_transfer_stop):/ && !/ len=0 / {
    match($0, /[0-9]+[.][0-9]+:/); us = substr($0, RSTART, RLENGTH - 1) * 1e6
    if (n++ && (n == 2 || us - last < least)) least = us - last
    last = us
} END { printf "%d transfers, %.0f us apart\\n", n, least }' /sys/kernel/debug/tracing/trace"""
MORE = {
    "uart0": f"""for rate in {" ".join(map(str, RATES))}; do
        echo $rate >baud; printf '\\f%s baud' $(cat baud) >/dev/lcd; look 10
    done""",
    "uart1": """echo 300 >baud || echo refused; look
        printf '\\f%s baud' $(cat baud) >/dev/lcd; look 10""",
    "i2c": PACE,
    "spi": PACE,
}


@pytest.fixture(scope="module")
def pi(tmp_path_factory):
    """With the driver built against Debian's headers, and charlcd, which that kernel lacks."""
    need("build-essential", "gcc-aarch64-linux-gnu", "libelf1", "pahole")
    home = tmp_path_factory.mktemp("pi")
    archives = {arch: Archive(home / arch, arch) for arch in ("amd64", "arm64")}
    kernel = headers(archives, "arm64", "6.12-arm64", home / "headers")

    source = home / "source"
    shutil.copytree(uml.TOP / "drivers", source / "drivers")
    for file in uml.TOP.glob("build/6.12/kernel/source/drivers/auxdisplay/charlcd.[ch]"):
        shutil.copy(file, source)
    (source / "Kbuild").write_text((uml.TOP / "Kbuild").read_text() + "obj-m += charlcd.o\n")
    run("make", "-s", JOBS, "-C", kernel, f"M={source}", "CROSS_COMPILE=aarch64-linux-gnu-",
        "CC=aarch64-linux-gnu-gcc-12", "CONFIG_CHARLCD=m", "KCPPFLAGS=-DCONFIG_CHARLCD_MODULE",
        *NO_DEBUG_INFO, "modules")

    yield Pi(home, archives["arm64"], kernel.name.replace("headers", "image"),
             list(source.rglob("*.ko")))
    shutil.rmtree(home)


def boot(pi, controller, script, baudrate=0):
    """The console's text, and the glass at each look."""
    console, trace = pi.boot(controller, script, baudrate)
    assert uml.succeeded(console), console
    # The test kernel has a /run and a /dev of its own, but sees the checkout.
    recording = uml.TOP / "build/pi-recording.json"
    recording.write_text(json.dumps(between_looks(trace, console, controller)))
    replay = uml.boot("6.12", "modprobe lcd-sim && "
                      f"python3 tests/system/pi_replay.py {controller} build/{recording.name}")
    assert uml.succeeded(replay), replay
    return console, [SimpleNamespace(**json.loads(glass))
                     for glass in re.findall(r"^glass (.*)", replay, re.M)]


@pytest.fixture(scope="module")
def session(pi):
    """A controller's one boot, which its tests share."""
    return functools.cache(lambda name: boot(pi, name, SCRIPT + MORE.get(name, "")))


@pytest.mark.parametrize("controller", ["i2c", "spi", "uart0", "uart1"])
def test_hello_and_a_hundred_repaints(session, controller):
    console, looks = session(controller)
    assert [glass.text for glass in looks[:101]] == ["Hello", *FRAMES], console
    assert (looks[100].lost, looks[100].invalid) == (0, 0)


def test_the_pl011_makes_every_rate(session):
    _, looks = session("uart0")
    assert [(glass.baud, glass.text, glass.lost) for glass in looks[101:]] == [
        (rate, f"{rate} baud", 0) for rate in RATES]


def test_the_mini_uart_refuses_300_baud(session):
    console, looks = session("uart1")
    refused, after = looks[101:]
    assert "Invalid argument\nrefused" in console
    assert refused.sent == 0
    assert (after.baud, after.text, after.lost) == (9600, "9600 baud", 0)


def test_the_mini_uart_fails_a_probe_at_300_baud(pi):
    console, [glass] = boot(pi, "uart1", "look; test ! -e /dev/ttyLCD0 || echo bound", 300)
    assert glass.sent == 0 and "\nbound" not in console
    assert re.search(r"nhd-lcd-serdev .*\b300\b", console) and "failed with error -22" in console


@pytest.mark.parametrize("controller", ["i2c", "spi"])
def test_a_wire_that_takes_no_time_is_paced(session, controller):
    """QEMU's buses ignore their clocks, so a second byte in a transfer would be lost."""
    console, looks = session(controller)
    [(transfers, us)] = re.findall(r"(\d+) transfers, (\d+) us apart", console)
    assert int(transfers) == sum(glass.sent for glass in looks) and int(us) >= 130
