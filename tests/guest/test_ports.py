# SPDX-License-Identifier: GPL-2.0-only
"""nhd-lcd-attach, on the kernel's 8250 as a plain ttyS and on its ch341."""

import errno
import os
import re
import subprocess
import termios
import threading
import time
from pathlib import Path

import pytest

from board import ESC, MODELS, bind_with_failing_allocations, heap_bytes, put, suspend
from ports import DRIVER, PORTS, attach
from traffic import repaint, uninterruptible
from uml import TOP

COMPATIBLE = "newhaven,nhd-0420d3z"


@pytest.fixture(params=PORTS)
def kind(request):
    return request.param


def error_of(action, *args):
    with pytest.raises(OSError) as error:
        action(*args)
    return error.value.errno


def test_the_two_lines_of_the_manual(port, kind):
    lcd = port(kind, "nhd-0216k3z", attached=False)
    result = attach(lcd.port, "--model", "16x2")
    assert (result.returncode, result.stdout, result.stderr) == (
        0, "The display is /dev/ttyLCD0.\n", "")
    assert lcd.show("Hello\n").text == "Hello"
    assert Path("/sys/class/tty/ttyLCD0/device/driver").resolve() == DRIVER


def test_it_has_all_that_a_display_on_a_uart_has(port, plug, kind):
    lcd, other = port(kind, "pcm1602ks"), plug("uart", "pcm1602ks", reset=False)
    theirs, ours = ({file.name for file in display.sysfs.iterdir()} for display in (other, lcd))
    assert theirs - ours == {"of_node"}

    lcd.show("\f21.5 °C é", lcd.tty)
    put("/dev/lcd0/row1", "second\n")
    lcd.set("contrast", 9)
    put(f"/sys/class/backlight/nhd-lcd-{lcd.port.name}/brightness", "12")
    glass = lcd.glass()
    assert (glass.text, glass.contrast, glass.brightness) == ("21.5 °C é\nsecond", 9, 12)


def test_the_models_are_the_overlays(port):
    lcd = port(model="dm-lcd2004-408", attached=False)
    names = re.findall(r"(\w+)='\w+,([\w-]+)'", (TOP / "dts/nhd-lcd.dtsi").read_text())
    assert {model for _, model in names} == MODELS.keys()
    names += [("dm-lcd2004-408",) * 2]
    for options, model in [([], "nhd-0420d3z"), *(([f"--model={n}"], m) for n, m in names)]:
        attach(*options, lcd.port).check_returncode()
        size = tuple(int(lcd.get(name)) for name in ("columns", "rows", "max_brightness"))
        assert size == MODELS[model][1:], options
        lcd.unbind()


@pytest.mark.parametrize("kind, baud, sim, count, pause", [
    ("8250", 9600, "sim,latency-us = <200>;", 40, 0.3), ("8250", 9600, "sim,polled;", 12, 1),
    ("8250", 115200, "sim,latency-us = <50>;", 40, 0.1), ("8250", 300, "", 5, 6),
    ("adapter", 9600, "", 100, 0.3), ("adapter", 57600, "", 40, 0.2),
    ("adapter", 115200, "", 40, 1), ("adapter", 300, "", 5, 6), ("adapter", 14400, "", 12, 0.3)])
def test_no_byte_is_lost(port, kind, baud, sim, count, pause):
    lcd = port(kind, speed=baud, sim=sim)
    for name, value in ("show_info", "baud"), ("contrast", 9), ("redraw", 1):
        lcd.set(name, value)
    repaint(lcd, count, pause)
    assert lcd.count("errors") == 0


@pytest.mark.parametrize("baud", [9600, 57600])
def test_a_busy_usb_host_holds_writes_back(port, baud):
    """Writes that were spaced by the clock alone would leave together."""
    lcd = port(speed=baud)
    for n in range(40):
        lcd.control(f"hold {n % 5} {n * 700}")
        text = f"frame {n}"
        glass = lcd.show(f"\f{ESC}{'Cc'[n % 2]}{ESC}{'-+'[n % 2]}{text}")
        assert (glass.text, glass.lost) == (text, 0)


@pytest.mark.parametrize("seconds", [19, 20, 21])
def test_a_port_that_is_stuck_for_a_while(port, kind, log, seconds):
    """What the adapter was given before it stuck ends in a slow command.

    It comes free during a retry, or between two.
    """
    lcd = port(kind)
    lcd.control("stuck 1")
    put("/dev/lcd", f"{ESC}C")
    time.sleep(0.5)
    assert uninterruptible() == []
    put("/dev/lcd", "late")
    time.sleep(seconds)
    lcd.control("stuck 0")
    time.sleep(10)
    assert (lcd.now().text, lcd.now().cursor, lcd.count("recoveries")) == ("late", 1, 1)
    assert "the display is back" in log.driver()[-1]


def test_the_port_follows_a_change_of_rate(port, kind, log):
    lcd = port(kind)
    for baud in 57600, 1200, 115200, 9600:
        lcd.set("baud", baud)
        lcd.show(f"\fat {baud}")
        time.sleep(1)
        assert (lcd.now().text, lcd.now().baud, lcd.get("baud")) == (f"at {baud}", baud, str(baud))
        advice = log.driver()[-1]
        assert f"nhd-lcd-attach --baud {baud} " in advice and "current-speed" not in advice


def test_a_change_to_a_rate_that_the_port_cannot_make(port):
    lcd = port("8250", sim="sim,max-baud = <57600>;")
    assert (error_of(lcd.set, "baud", 115200), lcd.glass().bytes) == (errno.EINVAL, 0)
    assert lcd.show("still here").text == "still here"


def test_the_port_is_taken_and_then_given_back_as_it_was(port, kind):
    lcd = port(kind, speed=19200, attached=False)
    stty = ["stty", "-F", lcd.port]
    subprocess.run([*stty, "2400", "cs7", "parenb", "crtscts", "-echo", "clocal"], check=True)
    before = subprocess.check_output([*stty, "-g"])
    lcd.forget_echo()
    attach(lcd.port, "--baud", 19200).check_returncode()
    assert lcd.show("\fmine").text == "mine"
    assert error_of(os.open, lcd.port, os.O_RDWR | os.O_NONBLOCK) == errno.EBUSY

    put("/dev/lcd", "\flast words")
    attach("--detach", lcd.port).check_returncode()
    assert lcd.now().text == "last words" and not lcd.sysfs.exists()
    assert subprocess.check_output([*stty, "-g"]) == before


def refused(arguments, words, status=1):
    result = attach(*arguments)
    assert (result.returncode, result.stdout) == (status, ""), result.stderr
    assert words in result.stderr.splitlines()[0], result.stderr


def test_bad_arguments(port):
    lcd = port(attached=False)
    for arguments, words in [
            (["--model", "17x3"], "unknown model 17x3"), (["--model="], "unknown model"),
            (["--baud", "38400"], "no display has 38400 baud"), (["--baud", "x"], "no display has"),
            (["--baud"], "needs a value"), (["--fast"], "unknown option --fast"),
            (["/dev/ttyS1"], "one port"), (["--detach", "--keep"], "no other option")]:
        refused([lcd.port, *arguments], words, 2)
    refused([], "give a port", 2)
    refused([lcd.port, "--detach"], "is not attached")
    refused([lcd.port, "--keep"], "needs udev")
    assert lcd.glass().bytes == 0 and not lcd.sysfs.exists()


def test_what_is_no_serial_port(port):
    """The kernel refuses each too, for whoever writes to it without the script."""
    lcd = port()
    os.makedirs("/dev/pts", exist_ok=True)
    subprocess.run(["mount", "-t", "devpts", "devpts", "/dev/pts"], check=True)
    ptys = os.openpty()
    not_serial = "not a serial port", errno.ENOTTY
    for node, (words, code) in {
            "/dev/ttyUSB7": ("no such port", errno.ENOENT),
            "/dev/ttyS3": ("no hardware", errno.ENXIO),
            "/dev/lcd": ("not a serial port", errno.ENODEV),
            os.ttyname(ptys[1]): not_serial, "/dev/ptmx": not_serial, "/dev/tty1": not_serial,
            "/dev/console": not_serial, "/dev/tty": not_serial, "/dev/null": not_serial,
            "/etc/passwd": not_serial, "/dev": not_serial,
            lcd.tty: ("a display's own terminal", errno.ENOTTY),
            lcd.port: ("attached already", errno.EEXIST)}.items():
        refused([node], words)
        assert error_of(put, DRIVER / "attach", f"{node} {COMPATIBLE} 9600") == code, node
    for fd in ptys:
        os.close(fd)
    assert lcd.glass().bytes == 0 and lcd.show("fine").text == "fine"


def test_a_port_whose_driver_cannot_hang_up(plug):
    plug("uart", node=None, sim="sim,odd-tty; sim,no-hangup;", reset=False)
    subprocess.run(["modprobe", "nhd-lcd-port"], check=True)
    assert error_of(put, DRIVER / "attach", f"/dev/ttyODD0 {COMPATIBLE} 9600") == errno.EOPNOTSUPP


def test_a_port_that_can_be_opened_while_it_is_being_removed(plug):
    host = plug("uart", node=None, sim="sim,odd-tty;", reset=False)
    subprocess.run(["modprobe", "nhd-lcd-port"], check=True)
    put(DRIVER / "attach", f"/dev/ttyODD0 {COMPATIBLE} 9600")
    assert Path("/dev/ttyLCD0").exists()
    host.remove()
    time.sleep(0.1)
    assert not Path("/dev/ttyLCD0").exists()


def test_bad_words_to_the_kernel(port):
    lcd = port(attached=False)
    subprocess.run(["modprobe", "nhd-lcd-port"], check=True)
    for words in ("", COMPATIBLE, f"{COMPATIBLE} 9601", f"{COMPATIBLE} 9600x", "16x2 9600",
                  f"{COMPATIBLE} 9600 more", f"{COMPATIBLE} 9600 1 more", f"{COMPATIBLE} 9600 -1",
                  f"{COMPATIBLE} {2**32 + 9600}", "x" * 3000):
        assert error_of(put, DRIVER / "attach", f"{lcd.port} {words}\n") == errno.EINVAL, words
    assert error_of(put, DRIVER / "detach", str(lcd.port)) == errno.ENODEV
    assert error_of(put, DRIVER / "detach", f"{lcd.port} more") == errno.EINVAL
    assert lcd.glass().bytes == 0
    assert {(DRIVER / name).stat().st_mode & 0o777 for name in ("attach", "detach")} == {0o200}


def test_a_port_that_cannot_be_had(port, kind):
    lcd = port(kind, sim="sim,max-baud = <57600>;", attached=False)
    subprocess.run(["stty", "-F", lcd.port, "-echo"], check=True)
    lcd.forget_echo()

    fd = os.open(lcd.port, os.O_RDWR | os.O_NONBLOCK | os.O_NOCTTY)
    settings = termios.tcgetattr(fd)
    refused([lcd.port], "is open in another program")
    assert termios.tcgetattr(fd) == settings
    os.close(fd)
    if kind == "8250":
        refused([lcd.port, "--baud", 115200], "cannot make 115200 baud")
    result = subprocess.run(["setpriv", "--reuid=65534", "sh", "-s", lcd.port], text=True, cwd="/",
                            input=(TOP / "scripts/nhd-lcd-attach").read_text(), capture_output=True)
    assert result.returncode == 1 and "only root" in result.stderr
    assert (lcd.glass().bytes, lcd.now().lost) == (0, 0)

    Path("/run/link to it").unlink(missing_ok=True)
    Path("/run/link to it").symlink_to(lcd.port)
    attach("/run/link to it").check_returncode()
    assert lcd.show("\fat last").text == "at last"


def test_an_idle_display_goes_with_its_port(port, kind, log):
    lcd = port(kind)
    time.sleep(100)
    lcd.remove()
    time.sleep(0.1)
    assert not lcd.sysfs.exists() and not Path("/dev/ttyLCD0").exists()
    [line] = log.driver()
    assert "the port has gone" in line


def test_a_hundred_replugs_in_the_middle_of_transfers(port, kind, log):
    """Each time, the port and the display get their old numbers again."""
    def replug(n):
        lcd = port(kind, attached=False)
        lcd.bind()
        node, tty = (os.open(path, os.O_WRONLY | os.O_NOCTTY) for path in ("/dev/lcd", lcd.tty))
        os.write(node, f"\fround {n}".encode())
        assert (lcd.glass().text, lcd.now().lost) == (f"round {n}", 0)
        names = lcd.port, lcd.tty

        os.write(tty, b"x" * 70)
        time.sleep(n * 0.00061)
        lcd.remove()
        os.write(node, b"unseen")
        time.sleep(0.1)
        assert error_of(os.write, tty, b"late") == errno.EIO
        os.close(node)
        os.close(tty)
        return names

    first = replug(0)
    before = heap_bytes()
    for n in range(100):
        assert replug(n) == first
        log.read()
    # The newest kernel's count of its heap wavers by 7 KiB.
    assert heap_bytes() - before < 10000
    assert not [line for line in log.read() if "port count" in line or "tty->count" in line]


def test_unplugging_under_a_setting_that_waits(port, kind):
    lcd = port(kind)
    lcd.control("stuck 1")
    writer = subprocess.Popen(["sh", "-c", f"echo 19200 >{lcd.sysfs}/baud"])
    time.sleep(0.5)
    lcd.remove()
    assert writer.wait(5) != 0


def test_a_port_that_goes_while_its_attach_waits_for_another(port):
    """Its number may belong to another adapter by then."""
    slow, lcd = port("8250", attached=False), port(attached=False)
    subprocess.run(["modprobe", "nhd-lcd-port"], check=True)
    link = Path("/run/by-id")
    link.symlink_to(lcd.port)
    first, unplug = threading.Thread(target=slow.bind), threading.Timer(0.2, link.unlink)
    first.start()
    time.sleep(0.1)
    unplug.start()
    assert error_of(put, DRIVER / "attach", f"{link} {COMPATIBLE} 9600") == errno.ENOENT
    first.join()


def test_unloading_gives_the_ports_back(port):
    lcds = [port(kind) for kind in PORTS]
    ttys = [os.open(lcd.tty, os.O_WRONLY | os.O_NOCTTY) for lcd in lcds]
    for tty in ttys:
        os.write(tty, b"\f" + b"y" * 20)
    subprocess.run(["rmmod", "nhd-lcd-port"], check=True)
    for lcd, tty in zip(lcds, ttys):
        assert lcd.now().text == "y" * 20 and error_of(os.write, tty, b"late") == errno.EIO
        os.close(tty)
        lcd.bind()
        assert lcd.show("\fagain", lcd.tty).text == "again"


def test_suspend_in_the_middle_of_a_transfer(port, kind):
    lcd = port(kind)
    put("/dev/lcd", "z" * 20)
    suspend()
    assert lcd.now().text == "z" * 20
    lcd.control("feed 0xfe", "feed 0x51")
    time.sleep(0.5)
    assert lcd.glass().text == "z" * 20


def test_attaching_survives_failed_allocations(port):
    """The first dozen are left alone, since N_TTY's vmalloc is among them and would warn."""
    lcd = port("8250")
    failures = bind_with_failing_allocations(lcd, DRIVER / "attach",
                                             f"{lcd.port} {COMPATIBLE} 9600", first=13)
    assert failures > 10 and lcd.show("\ffine").text == "fine"


def test_the_script_under_busybox(port):
    """BusyBox's printf hides a failed write. Its shell prefers its own programs to the system's."""
    def busybox(*arguments):
        return subprocess.run([applets / "sh", TOP / "scripts/nhd-lcd-attach", *arguments],
                              env={"PATH": str(applets)}, text=True, capture_output=True)

    applets = Path("/run/applets")
    applets.mkdir()
    subprocess.run(["busybox", "--install", "-s", applets], check=True)
    subprocess.run(["modprobe", "nhd-lcd-port"], check=True)
    lcd = port("8250", "nhd-0216k3z", attached=False)
    fd = os.open(lcd.port, os.O_RDWR | os.O_NONBLOCK | os.O_NOCTTY)
    result = busybox(lcd.port)
    os.close(fd)
    assert (result.returncode, result.stdout) == (1, "") and "is open in" in result.stderr

    result = busybox(lcd.port, "--model", "NHD-0216K3Z")
    assert (result.stdout, result.stderr) == ("The display is /dev/ttyLCD0.\n", "")
    assert lcd.show("\f" + "x" * 17).text == "x" * 16
    assert "nhd-0216k3z: 16x2 1602 0216" in busybox("--help").stdout
    assert busybox(lcd.port, "--detach").returncode == 0 and not lcd.bound


def test_a_write_before_the_display_exists(port):
    lcd = port(model="nhd-0216k3z", attached=False)
    files = Path("/dev/ttyLCD0"), Path("/dev/lcd0")
    for file in files:
        file.write_text("too early\n")
    attach(lcd.port, "--model", "16x2").check_returncode()
    put("/dev/ttyLCD0", "\fHello")
    assert lcd.show("world\n", "/dev/lcd0/row1").text == "Hello\nworld"
    attach(lcd.port, "--detach").check_returncode()
    assert not any(file.exists() for file in files)


def test_without_udev_no_group_helps(port, monkeypatch):
    monkeypatch.setenv("SUDO_USER", "nobody")
    output = attach(port("8250", attached=False).port).stdout
    assert "Only root may" in output and "usermod" not in output
