# SPDX-License-Identifier: GPL-2.0-only
"""Runs the manual's recipes, as they stand on the page. That for cron is in tests/host."""

import calendar
import fcntl
import itertools
import os
import re
import shutil
import signal
import struct
import subprocess
import sysconfig
import termios
import time
from pathlib import Path

import pytest

from glass import appearance
from recipes import FILES, PAGE, PICTURES
from uml import TOP

TITLE = "Shine On You Crazy Diamond (Parts I-V)"


@pytest.fixture
def start(lcd, tmp_path, monkeypatch):
    """Starts programs in a directory that has the page's files, and ends them with the test."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        file = Path(Path(name).name)
        file.write_text(text.replace("aarch64-linux-gnu", sysconfig.get_config_var("MULTIARCH")))
        file.chmod(0o755)
    started, now = [], time.time()

    def start(*command, **options):
        started.append(subprocess.Popen(command, start_new_session=True, **options,
                                        env={"PATH": os.environ["PATH"], "TZ": "UTC"}))
        return started[-1]

    yield start
    for process in started:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
    lcd.glass()
    # pytest times itself by the clock that the tests set.
    time.clock_settime(time.CLOCK_REALTIME, max(now, time.time()))


def set_clock(hour, minute, second):
    time.clock_settime(time.CLOCK_REALTIME, calendar.timegm((2026, 3, 7, hour, minute, second)))


def test_the_address_unit_can_be_enabled(tmp_path):
    """What the unit shows is tested with the installation."""
    [unit] = re.findall(r"systemctl enable --now (\S+)", PAGE)
    shutil.copytree(TOP / "systemd", tmp_path / "usr/lib/systemd/system")
    subprocess.run(["systemctl", f"--root={tmp_path}", "enable", unit], check=True)
    assert [link.name for link in tmp_path.glob("etc/systemd/system/*.wants/*")] == [unit]


def test_now_playing(lcd, start):
    lcd.set("row3", "another program")
    Path("title").write_text(TITLE + "\n")
    set_clock(12, 34, 0)
    start("./lcd-playing", "cat", "title")

    # The title reaches its end, although it is written again every second.
    seen = []
    while len(seen) < 90:
        time.sleep(0.1)
        seen.append(lcd.now().rows[0])
    # What is seen only once is a step on its way.
    windows = [window for window, run in itertools.groupby(seen) if len(list(run)) > 1]
    assert windows[:19] == [TITLE[n:n + 20] for n in range(19)]

    for title in "Time", "":
        Path("title").write_text(title)
        time.sleep(1.5)
        assert re.fullmatch(rf"{title}\n12:34:\d\d\n\nanother program", lcd.glass().text)


def test_the_big_clock(lcd, start):
    set_clock(12, 34, 0)
    start("./lcd-clock")
    time.sleep(1)
    assert lcd.glass().text == appearance(PICTURES["lcd-clock"])

    # Read as pixels, three by five: the other six digits, and a 0 in front
    for hour, minute, pixels in [
            (5, 6, ["### ###   ### ###", "# # #   # # # #  ", "# # ###   # # ###",
                    "# #   # # # # # #", "### ###   ### ###"]),
            (7, 9, ["### ###   ### ###", "# #   # # # # # #", "# #   #   # # ###",
                    "# #   # # # #   #", "###   #   ### ###"]),
            (8, 8, ["### ###   ### ###", "# # # # # # # # #", "# # ###   # # ###",
                    "# # # # # # # # #", "### ###   ### ###"])]:
        set_clock(hour, minute, 0)
        time.sleep(1.5)
        assert ["".join(" #"[cell in appearance(half)] for cell in row[1:18])
                for row in lcd.glass().rows[:3] for half in ("▀█", "▄█")][:5] == pixels


def test_lcdproc(lcd, start):
    subprocess.run("ip link set lo up".split(), check=True)
    start("./lcd-server")
    time.sleep(3)
    assert "LCDproc Server" in lcd.now().rows[0]
    # 127.0.0.1:13666 is all that listens.
    assert re.findall(r"(\S+) \S+ 0A ", Path("/proc/net/tcp").read_text()) == ["0100007F:3562"]

    start("lcdproc", "-f")
    for _ in range(60):
        time.sleep(1)
        if "M Totl" in (rows := lcd.now().rows)[1]:
            break
    [kilobytes] = re.findall(r"MemTotal: +(\d+)", Path("/proc/meminfo").read_text())
    assert rows[1].startswith(f" {int(kilobytes) / 1024:.1f}M Totl")
    assert rows[0].startswith("## ") and re.fullmatch("E.{7}F  E.{7}F", rows[3])


def test_python(lcd, start):
    assert start("./lcd-progress").wait() == 0
    assert lcd.glass().text == PICTURES["lcd-progress"]


@pytest.mark.parametrize("redirection, right", [("2>&1", True), ("", False)])
def test_watch_from_a_login_terminal(lcd, start, redirection, right):
    Path("lcd-watch").write_text(FILES["lcd-watch"].replace("2>&1", redirection))
    Path("/dev/pts").mkdir(exist_ok=True)
    subprocess.run("mount -t devpts devpts /dev/pts".split(), check=True)
    ours, login = os.openpty()
    fcntl.ioctl(login, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))

    Path("text").write_text("old")
    start("./lcd-watch", "cat text", stdin=login, stdout=login, stderr=login)
    time.sleep(1.5)
    Path("text").write_text(TITLE + "\n3\n4\n5\n6\n")
    time.sleep(2)
    assert (lcd.glass().text == f"{TITLE[:20]}\n{TITLE[20:]}\n3\n4") == right
    os.close(ours)
    os.close(login)
