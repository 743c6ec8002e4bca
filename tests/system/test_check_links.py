# SPDX-License-Identifier: GPL-2.0-only
"""nhd-lcd-check finds each broken link of a Raspberry Pi, in a mock root.

The firmware's messages are those of users' logs and of dtmerge.
"""

import os
import shutil
import subprocess
import time

import pytest

from mock_root import TREE, MockRoot

RELEASE = "6.12.25+rpt-rpi-v8"
MODULES = f"lib/modules/{RELEASE}"
CONFIG = "boot/firmware/config.txt"
STOCK = "dtparam=audio=on\ndtoverlay=vc4-kms-v3d\n[cm4]\notg_mode=1\n[all]\n"
CMDLINE = "console=serial0,115200 console=tty1 rootwait\n"
I2C, SPI, UART = (f"dtoverlay=nhd-lcd-{bus}" for bus in ("i2c", "spi", "uart"))
# For each bus of a Pi 4: the controller, its compatible, the node and the device
BUSES = {
    "i2c1": ("i2c@7e804000", "brcm,bcm2711-i2c", "lcd@28", "i2c/devices/1-0028"),
    "spi1": ("spi@7e215080", "brcm,bcm2835-aux-spi", "lcd@0", "spi/devices/spi1.0"),
    "uart0": ("serial@7e201000", "arm,pl011\0arm,primecell", "lcd", "serial/devices/serial0-0"),
    "uart1": ("serial@7e215040", "brcm,bcm2835-aux-uart", "lcd", "serial/devices/serial0-0"),
}


class Pi(MockRoot):
    """A Pi 4 that has the driver installed, and booted an hour ago with no line for it."""

    def __init__(self, path, installed):
        super().__init__(path)
        self.installed, self.booted, self.edited = installed, int(time.time()) - 3600, {}
        self.kernel(RELEASE, "aarch64", "arm64")
        self.packages("linux-image-rpi-v8 arm64 1:6.12")
        self.write(f"{MODULES}/build/Makefile")
        self.modules("nhd-lcd", "nhd-lcd-i2c", "nhd-lcd-spi", "nhd-lcd-serdev")
        self.write(f"{TREE}/model", "Raspberry Pi 4 Model B Rev 1.4\0")
        self.write("proc/stat", f"cpu 1 2 3\nbtime {self.booted}\n")
        self.write("boot/firmware/cmdline.txt", "console=tty1 rootwait\n")
        shutil.copytree(installed / "usr/share/nhd-lcd/overlays", path / "boot/firmware/overlays")
        self.config()
        self.says("vclog")
        self.says("dmesg")
        self.user("pi dialout", "pi dialout")
        self.program("stat", "echo dialout")

    def modules(self, *names):
        self.write(f"{MODULES}/modules.dep", "".join(f"updates/dkms/{n}.ko.xz:\n" for n in names))

    def config(self, *lines):
        self.write(CONFIG, STOCK + "\n".join(lines))

    def says(self, program, *lines):
        log = self.write(f"{program}.log", "".join(f"007450.713: {line}\n" for line in lines))
        self.program(program, f"cat {log}")

    def user(self, groups, at_login):
        self.program("id", f'case $* in -u) echo 1000;; -un) echo pi;; -nG) echo {at_login};; '
                           f'*) echo {groups};; esac')

    def link(self, name, target):
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        (self.path / name).symlink_to(self.path / target)

    def remove(self, name):
        subprocess.run(["rm", "-r", self.path / name], check=True)

    def display(self, bus, upto):
        """Bring a display as far as its "node", "device", "module" or "tty"."""
        controller, compatible, node, device = BUSES[bus]
        steps = range(["node", "device", "module", "tty"].index(upto) + 1)
        self.write(f"{TREE}/aliases/{bus}", f"/soc/{controller}\0")
        self.write(f"{TREE}/soc/{controller}/compatible", f"{compatible}\0")
        node = f"{TREE}/soc/{controller}/{node}"
        self.write(f"{node}/compatible", "newhaven,nhd-0420d3z\0")
        if "@" in node.split("/")[-1]:
            self.write(f"{node}/reg", "\0\0\0\x28")
        device = f"sys/bus/{device}"
        module = "nhd-lcd-" + bus[:-1].replace("uart", "serdev")
        driver = f"{device.split('/devices')[0]}/drivers/{module}"
        if 1 in steps:
            self.write(f"{device}/modalias", "of:NlcdT(null)Cnewhaven,nhd-0420d3z\n")
            self.link(f"{device}/of_node", node)
        if 2 in steps:
            self.write(f"{driver}/bind")
        if 3 in steps:
            self.link(f"{device}/driver", driver)
            self.link("sys/class/tty/ttyLCD0/device", device)

    def check(self, *arguments, **variables):
        for file in self.path.glob("boot/**/*"):
            os.utime(file, (self.edited.get(file, self.booted - 3600),) * 2)
        before = self.files()
        status, output = self.run(self.installed / "usr/bin/nhd-lcd-check", *arguments, **variables)
        assert self.files() == before
        return status, " ".join(output.split())

    def finds(self, *words, **variables):
        status, output = self.check(**variables)
        assert status == 1 and output.startswith("Problem: "), output
        assert output.count("Problem: ") == output.count("Cure: ") == 1, output
        assert [word for word in words if word not in output] == [], output
        return output


@pytest.fixture
def pi(tmp_path, installed):
    return Pi(tmp_path, installed)


def test_no_kernel_module(pi):
    pi.modules("other")
    pi.finds(f"not built for the running kernel, {RELEASE}", "dkms autoinstall")
    pi.remove(f"{MODULES}/build")
    pi.finds(f"apt install linux-headers-{RELEASE} linux-headers-rpi-v8")
    pi.kernel(RELEASE, "aarch64", "armhf")
    assert "apt install" not in pi.finds("64-bit image", "arm_64bit=0")
    pi.remove(MODULES)
    pi.finds("no longer installed", "Reboot")
    pi.kernel("5.15.84-v8+", "aarch64", "arm64")
    pi.finds("Upgrade to Linux 6.1")


@pytest.mark.parametrize("lines, words", [
    ([], f"no overlay line for the display. Cure: Add {I2C}"),
    ([f"#{I2C}"], f"not take this for an overlay line: #{I2C}"),
    (["dtoverlay=nhd_lcd_i2c"], "not take this for an overlay line: dtoverlay=nhd_lcd_i2c"),
    (["dtoverlay=nhd-lcd-12c"], 'no overlay named "nhd-lcd-12c"'),
    ([f"{I2C} model=16x2"], "a comma before each"),
    (["[pi5]", I2C], "under the filter [pi5], so this Raspberry Pi 4"),
    (["[pi4]", "[cm4]", I2C], "filter [cm4]"),
    (["[none]", "[pi4]", I2C], "filter [none]"),
    (["[pi400]", "include extra.txt"], "filter [pi400]"),
    ([I2C + ",contrast=40" * 7], "only 98 characters"),
    ([I2C, "# for the camera", "dtparam=i2c0=off"], "moves the display"),
    ([UART, "dtparam=audio=on,uart0=on"], "moves the display"),
    ([UART], "Add enable_uart=1"),
    ([UART, "#enable_uart=1"], "Add enable_uart=1"),
    ([UART, "[pi3]", "enable_uart=1"], "Add enable_uart=1")])
def test_a_bad_config(pi, lines, words):
    pi.write("boot/firmware/extra.txt", I2C)
    pi.config(*lines)
    pi.finds(words)


@pytest.mark.parametrize("board, lines", [
    ("4 Model B", [I2C + "\r", "dtparam=i2c_arm=on\r"]),
    ("4 Model B", ["[pi5]", "[pi4]", I2C]),
    ("4 Model B", ["[none]", "[all]", "include extra.txt", "include config.txt"]),
    ("4 Model B", [I2C, "dtoverlay=", "dtparam=i2c0=on"]),
    ("4 Model B", [UART + ",uart3"]),
    ("3 Model B Plus", ["[pi3+]", "dtoverlay=disable-bt", UART]),
    ("Zero 2 W", ["[pi02]", "enable_uart=1", UART]),
    ("5 Model B", ["[pi5]", UART])])
def test_a_good_config_needs_a_reboot(pi, board, lines):
    pi.write(f"{TREE}/model", f"Raspberry Pi {board} Rev 1.0\0")
    pi.write("boot/firmware/extra.txt", SPI)
    pi.config(*lines)
    pi.edited[pi.path / CONFIG] = pi.booted + 600
    pi.finds("config.txt has changed since the last boot. Cure: Reboot.")


@pytest.mark.parametrize("seconds", [-600, 5, 7200])
def test_no_reboot_is_asked_for_twice(pi, seconds):
    """The line came before the boot, as timed by a Pi with no clock, or in another time zone."""
    pi.config(I2C)
    pi.edited[pi.path / CONFIG] = pi.booted + seconds
    pi.finds("did not apply", "sudo vclog -m")


def test_the_line_is_in_the_old_place(pi):
    pi.write("boot/config.txt", f"The file you want has moved.\n{I2C}\n")
    pi.finds("/boot/config.txt, which this system does not read", "/boot/firmware/config.txt")


def test_ubuntu_has_replaced_the_overlays(pi):
    pi.config(I2C)
    pi.write("boot/firmware/current/overlays/README")
    pi.finds("not in /boot/firmware/current/overlays", "boot-overlays add")


@pytest.mark.parametrize("line, log", [
    (I2C + ",i2c2", ["dterror: invalid target-path 'i2c2'"]),
    (I2C + ",model=1604", ["dterror: lookup -> no match for '1604'"]),
    (I2C + ",adr=0x2a", ["Unknown dtparam 'adr' - ignored"]),
    (I2C + ",addr(=1", ["Unknown dtparam 'addr(' - ignored"]),
    (I2C, ["dterror: not a valid FDT - err -9", "Failed to load overlay 'nhd-lcd-i2c'"])])
def test_the_firmware_rejects_a_line(pi, line, log):
    pi.config(line)
    pi.says("vclog", "Unknown dtparam 'audio' - ignored", "Loaded overlay 'nhd-lcd-i2c'", *log,
            "Unknown dtparam 'eee' - ignored", "dterror: other", "Failed to load overlay 'other'")
    output = pi.finds("rejected", *log, "README.overlays")
    assert not any(word in output for word in ("audio", "eee", "'other'", "dterror: other"))


def test_a_console_is_found_before_the_reboot(pi):
    pi.config("enable_uart=1", UART)
    pi.write("boot/firmware/cmdline.txt", CMDLINE)
    pi.edited[pi.path / CONFIG] = pi.booted + 600
    pi.finds("cmdline.txt puts a console", "unplug")


@pytest.mark.parametrize("bus, its, another", [("uart1", "ttyS0", "ttyAMA0"),
                                               ("uart0", "ttyAMA0", "ttyAMA10")])
def test_a_console_stops_the_patterns(pi, bus, its, another):
    pi.config("enable_uart=1", UART)
    pi.display(bus, "tty")
    consoles = "tty1                 -WU (EC p  )    4:1\n{}     -W- (E  p a)    4:64\n"
    pi.write("proc/consoles", consoles.format(another))
    assert pi.check()[0] == 0
    pi.write("proc/consoles", consoles.format(its))
    assert "sudo nhd-lcd-check" not in pi.finds(f"{its}, is also a console")


def test_a_node_without_a_device(pi):
    pi.display("i2c1", "node")
    pi.finds("no device for /soc/i2c@7e804000/lcd@28")
    pi.write(f"{TREE}/soc/i2c@7e804000/status", "disabled\0")
    pi.finds("disables /soc/i2c@7e804000/lcd@28")


def test_spi1_before_the_pi_5(pi):
    pi.display("spi1", "node")
    pi.finds("spi1 lacks the SPI mode", "spi3 to spi6")


def test_bluetooths_uart(pi):
    pi.display("uart0", "node")
    pi.write(f"{TREE}/soc/serial@7e201000/bluetooth/status", "okay\0")
    pi.finds("Bluetooth's", "disable-bt")


def test_no_kernel_module_for_the_bus(pi):
    pi.display("i2c1", "device")
    pi.finds("sudo modprobe nhd-lcd-i2c")
    pi.modules("nhd-lcd", "nhd-lcd-spi")
    pi.finds("nhd-lcd-i2c is not built")


def test_a_failed_probe(pi):
    pi.display("i2c1", "module")
    pi.finds("with sudo")
    pi.write("sys/kernel/debug/devices_deferred", "1-0028\tnhd-lcd-i2c: no vdd yet\n")
    pi.finds("no vdd yet")
    pi.says("dmesg", "nhd-lcd-i2c 1-0028: a warning", "nhd-lcd-i2c 1-0028: error -EIO: the cause",
            "nhd-lcd-i2c 1-0028: probe with driver nhd-lcd-i2c failed with error -5")
    pi.finds("the cause", "echo 1-0028 | sudo tee /sys/bus/i2c/drivers/nhd-lcd-i2c/bind")


def test_a_user_outside_the_group(pi):
    pi.config(I2C)
    pi.display("i2c1", "tty")
    assert pi.check() == (0, "The display is /dev/ttyLCD0. To test it, run: sudo nhd-lcd-check "
                             "ttyLCD0")
    pi.user("pi", "pi dialout")
    assert pi.check()[0] == 0, "a service may be given the group"
    pi.user("pi dialout", "pi")
    pi.finds("Log in again")
    pi.user("pi dialouts", "pi")
    pi.finds("sudo adduser pi dialout")
    pi.finds("sudo adduser kim dialout", SUDO_USER="kim")
    pi.program("stat", "echo root")
    pi.finds("udevadm trigger")


def test_faults_beside_a_display_that_works(pi):
    pi.config(I2C + ",modle=16x2")
    pi.display("i2c1", "tty")
    pi.says("vclog", "Loaded overlay 'nhd-lcd-i2c'", "Unknown dtparam 'modle' - ignored")
    pi.finds("'modle'", "The display is /dev/ttyLCD0")
    pi.says("vclog")
    pi.display("spi1", "node")
    pi.finds("spi1 lacks", "The display is /dev/ttyLCD0")


def test_another_board(pi):
    pi.remove("boot")
    pi.finds("device tree", "new_device")


@pytest.mark.parametrize("arguments, status, words", [
    (["--help"], 0, "Usage"), (["lcd"], 2, "Usage"), (["ttyLCD0", "ttyLCD1"], 2, "Usage"),
    (["ttyLCD7"], 2, "there is no ttyLCD7")])
def test_arguments(pi, arguments, status, words):
    result = pi.check(*arguments)
    assert result[0] == status and words in result[1]
