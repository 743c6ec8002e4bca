# SPDX-License-Identifier: GPL-2.0-only
"""A program has written too early, and its plain file is in the place of a device file.

The order matters: the driver can be loaded again only until charlcd has registered.
"""

import grp
import os
import shutil
import stat
import subprocess
import time
from pathlib import Path

import pytest

from ports import Port
from systemd import OUR_RULES, cover
from uml import TOP
from user import User, start_udevd

SCRIPT = TOP / "scripts/helpers/device-files"
LCD, TTY, ROWS = Path("/dev/lcd"), Path("/dev/ttyLCD0"), Path("/dev/lcd0")
FILES = [LCD, TTY, ROWS / "row0", ROWS / "row1"]
SMALL = "nhd-0216k3z"


def load_driver(options=""):
    subprocess.run(f"""rmmod nhd-lcd-i2c nhd-lcd-spi nhd-lcd-serdev nhd-lcd &&
        modprobe nhd-lcd {options} && modprobe -a nhd-lcd-i2c nhd-lcd-spi nhd-lcd-serdev""",
                   shell=True, check=True)


def write_early(*files):
    for file in files:
        file.parent.mkdir(exist_ok=True)
        # charlcd keeps /dev/lcd after the first display of a boot.
        file.unlink(missing_ok=True)
        file.write_text("too early\n")


def in_dev():
    return {file for file in Path("/dev").iterdir() if "lcd" in file.name.lower()}


def logged(log):
    """The files that the script has named in the kernel's log."""
    return {Path(word.rstrip(",")) for line in log.read() if line.startswith("nhd-lcd: ")
            for word in line.split() if word.startswith("/dev/")}


def assert_usable(lcd, group="dialout"):
    user = User(group)
    for file in FILES:
        assert (file.stat().st_mode, file.group()) == (stat.S_IFCHR | 0o660, group), file
    for file in LCD, TTY:
        user.run(f"printf '\\f{file}' > {file}")
        assert lcd.glass().text == str(file)
    user.run(f"echo top > {ROWS}/row0; echo bottom > {ROWS}/row1")
    assert lcd.glass().text == "top\nbottom"


def assert_leaves_nothing(lcd, others=frozenset({LCD})):
    lcd.remove()
    time.sleep(1)
    assert in_dev() == others


@pytest.fixture
def udev(tmp_path):
    """Starts udevd. The test fails if udevd or a program that it runs prints a warning."""
    started = []
    with open(tmp_path / "messages", "w+") as messages:
        yield lambda: started.append(start_udevd(stderr=messages, env={
            "SYSTEMD_LOG_TARGET": "console", "SYSTEMD_LOG_LEVEL": "warning"}))
        time.sleep(1)
        for udevd in started:
            udevd.terminate()
            udevd.wait()
        messages.seek(0)
        assert messages.read() == ""


@pytest.fixture(params=["dash", "busybox"])
def script(request, tmp_path):
    """Runs the script without udev. With BusyBox, all the commands are BusyBox's."""
    shell, path = ["/bin/dash"], "/usr/bin"
    if request.param == "busybox":
        shell, path = [shutil.which("busybox"), "sh"], tmp_path
        subprocess.run([shell[0], "--install", "-s", path], check=True)

    def run(name="ttyLCD0"):
        result = subprocess.run([*shell, SCRIPT, name], env={"PATH": path}, umask=0o077,
                                capture_output=True, text=True)
        assert (result.returncode, result.stderr) == (0, "")
        return result.stdout

    return run


@pytest.fixture(params=["vt100", "no charlcd"])
def needs_the_link(request):
    """This kernel has charlcd. To imitate a kernel without it, hide the parameter dev_lcd."""
    load_driver("vt100=Y" if request.param == "vt100" else "dev_lcd=N")
    parameters = "/sys/module/nhd_lcd/parameters"
    if request.param == "no charlcd":
        cover(parameters)
    yield
    if request.param == "no charlcd":
        subprocess.run(["umount", parameters], check=True)


def test_the_link_without_udev(needs_the_link, script, plug, log):
    for early in [], [LCD]:
        write_early(*early)
        lcd = plug(model=SMALL, reset=False)
        script()
        assert lcd.show("\x1b[2;3Hlink").text == "\n  link" and logged(log) == set(early)
        lcd.remove()
        script()
        assert in_dev() == set()


def test_the_link_with_udev(needs_the_link, udev, plug, log):
    udev()
    write_early(*FILES)
    lcd = plug(model=SMALL, reset=False)
    time.sleep(1)
    assert_usable(lcd)
    assert LCD.resolve() == TTY and logged(log) == set(FILES)
    assert_leaves_nothing(lcd, set())


def test_an_old_device_file_with_other_numbers(script, plug):
    """The driver may get another major number each time that it is loaded."""
    load_driver("dev_lcd=N")
    os.mknod(TTY, stat.S_IFCHR | 0o600, os.stat("/dev/null").st_rdev)
    lcd = plug(model=SMALL, reset=False)
    script()
    assert lcd.show("shown", TTY).text == "shown" and not LCD.exists()
    lcd.remove()
    script()
    assert in_dev() == set()
    load_driver()


def test_each_file_on_each_bus(udev, plug, log, bus):
    udev()
    write_early(*FILES)
    lcd = plug(bus, SMALL, reset=False)
    time.sleep(1)
    assert_usable(lcd)
    assert logged(log) == set(FILES)
    assert_leaves_nothing(lcd)


def test_an_adapter_that_is_plugged_in_again_and_again(udev, log):
    udev()
    lcd = Port("adapter", SMALL)
    try:
        for early in [TTY, ROWS], [], FILES[1:]:
            write_early(*early)
            lcd.bind()
            time.sleep(1)
            assert_usable(lcd)
            assert logged(log) >= set(early)
            # udev is late: it sees the removal only when the next display is there.
            subprocess.run("udevadm control --stop-exec-queue".split(), check=True)
            lcd.unbind()
            lcd.bind()
            subprocess.run("udevadm control --start-exec-queue".split(), check=True)
            time.sleep(1)
            assert_usable(lcd)
            lcd.unbind()
            time.sleep(1)
            assert in_dev() == {LCD}
    finally:
        lcd.remove()


def test_a_second_display_with_four_rows(udev, plug, log):
    udev()
    first = plug(model=SMALL)
    write_early(*(early := {Path("/dev/ttyLCD1"), Path("/dev/lcd1")}))
    second = plug("spi", reset=False)
    time.sleep(1)
    User().run("printf tty > /dev/ttyLCD1; for y in 1 2 3; do echo $y > /dev/lcd1/row$y; done")
    assert second.glass().text == "tty\n1\n2\n3" and logged(log) == early
    assert_leaves_nothing(second, {LCD, TTY, ROWS})
    assert_usable(first)


def test_without_udev(script, plug, log):
    write_early(LCD, TTY, ROWS)
    lcd = plug(model=SMALL, reset=False)
    script()
    assert_usable(lcd)
    assert logged(log) == {LCD, TTY, ROWS}
    lcd.remove()
    script()
    assert in_dev() == {LCD}


def test_the_directory_that_rsyslog_makes(udev, plug, log, tmp_path):
    udev()
    (tmp_path / "conf").write_text(f"""module(load="imuxsock" SysSock.Name="{tmp_path}/socket")
        user.* {ROWS}/row0\n""")
    rsyslog = subprocess.Popen(["rsyslogd", "-n", "-iNONE", "-f", tmp_path / "conf"])
    time.sleep(1)
    subprocess.run(["logger", "-u", tmp_path / "socket", "too early"], check=True)
    time.sleep(1)
    rsyslog.kill()
    rsyslog.wait()
    assert ROWS.stat().st_mode == stat.S_IFDIR | 0o700

    lcd = plug(model=SMALL)
    assert_usable(lcd)
    assert logged(log) == {ROWS, ROWS / "row0"}
    assert_leaves_nothing(lcd)


def test_the_users_own_rule_applies_to_the_new_files(udev, plug):
    udev()
    rule = Path("/etc/udev/rules.d/99-mine.rules")
    rule.write_text('KERNEL=="lcd*|ttyLCD*", GROUP="video"\n')
    subprocess.run("udevadm control --reload".split(), check=True)
    write_early(*FILES)
    lcd = plug(model=SMALL)
    rule.unlink()
    assert_usable(lcd, "video")
    assert_leaves_nothing(lcd)


def test_another_drivers_lcd0_stays(plug):
    null = os.stat("/dev/null").st_rdev
    os.mknod(ROWS, stat.S_IFCHR | 0o600, null)
    write_early(TTY)
    lcd = plug(model=SMALL)
    subprocess.run([SCRIPT, "ttyLCD0"], check=True, stderr=subprocess.DEVNULL)
    assert lcd.show("shown", TTY).text == "shown"
    lcd.remove()
    subprocess.run([SCRIPT, "ttyLCD0"], check=True)
    assert ROWS.stat().st_rdev == null
    ROWS.unlink()


@pytest.fixture
def no_dialout(tmp_path):
    """The groups are like those of Arch Linux."""
    (tmp_path / "group").write_text("".join(
        f"{group.gr_name}:x:{group.gr_gid}:\n" for group in grp.getgrall()
        if group.gr_name != "dialout"))
    subprocess.run(["mount", "--bind", tmp_path / "group", "/etc/group"], check=True)
    yield
    subprocess.run(["umount", "/etc/group"], check=True)


def test_the_group_is_dialout(script):
    assert script("--group") == "dialout\n"


def test_the_group_is_uucp_without_dialout(no_dialout, script):
    assert script("--group") == "uucp\n"


@pytest.mark.parametrize("early", [FILES, []])
def test_udev_gives_uucp_the_display_and_prints_no_error(no_dialout, udev, plug, early):
    udev()
    write_early(*early)
    lcd = plug(model=SMALL)
    assert_usable(lcd, "uucp")
    User("uucp").run(f"""echo 9 > {lcd.sysfs}/contrast; grep -q top {lcd.sysfs}/screen
        cd /sys/class/backlight/nhd-lcd-*; echo 0 > brightness""")
    assert (lcd.glass().contrast, lcd.now().brightness) == (9, 1)
    assert_leaves_nothing(lcd)


def test_the_rules_give_dialout_the_display_without_the_script(plug):
    """Someone who builds the driver into a kernel may install only the rules."""
    udevd = start_udevd(stderr=subprocess.DEVNULL)
    Path("/lib/udev/rules.d", OUR_RULES.name).write_text(
        OUR_RULES.read_text().replace("/usr/share/", "/not/installed/"))
    subprocess.run("udevadm control --reload".split(), check=True)
    lcd = plug(model=SMALL)
    # /dev/lcd may be left from an earlier test, so udev needs an event for that file too.
    subprocess.run("udevadm trigger --settle /sys/class/misc/lcd".split(), check=True)
    udevd.terminate()
    udevd.wait()
    assert_usable(lcd)
    User().run(f"echo 9 > {lcd.sysfs}/contrast; test -w /sys/class/backlight/nhd-lcd-*/bl_power")
    assert lcd.glass().contrast == 9
