# SPDX-License-Identifier: GPL-2.0-only
"""nhd-lcd-check finds what is wrong between the device tree and the user, in a mock root."""

import shutil

import pytest

from mock_pi import I2C, MODULES, RELEASE, SPI, UART, WELL
from mock_root import TREE


def test_no_kernel_module(pi):
    pi.modules("other")
    pi.finds(f"not built for the running kernel, {RELEASE}", "dkms autoinstall")
    pi.remove(f"{MODULES}/build")
    pi.program("apt-get", "exit 1")
    pi.finds(f"apt install linux-headers-{RELEASE}")
    pi.kernel(RELEASE, "aarch64", "armhf")
    assert "apt install" not in pi.finds("64-bit image", "arm_64bit=0")
    pi.remove(MODULES)
    pi.finds("no longer installed", "Reboot")
    pi.kernel("5.15.84-v8+", "aarch64", "arm64")
    pi.finds("Upgrade to Linux 6.1")


@pytest.mark.parametrize("pi", ["BusyBox"], indirect=True)
@pytest.mark.parametrize("manager, command", [
    ("apt-get", f"sudo apt install linux-headers-{RELEASE} dkms make gcc"),
    ("dnf", f"sudo dnf install kernel-devel-{RELEASE} dkms make gcc"),
    ("pacman", "sudo pacman -S --needed linux-headers dkms make gcc"),
    ("zypper", "sudo zypper install kernel-v8-devel dkms make gcc"),
    ("apk", "sudo apk add linux-v8-dev bash coreutils make gcc")])
def test_all_missing_packages_are_named_at_once(pi, manager, command):
    pi.modules("other")
    for missing in f"{MODULES}/build", "bin/dkms", "bin/make", "bin/gcc", "bin/dtc":
        pi.remove(missing)
    pi.program(manager, "exit 1")
    pi.finds(f"{command} " + ("device-tree-compiler" if manager == "apt-get" else "dtc"))
    pi.become_a_pc()
    output = pi.finds(command)
    assert "dtc" not in output and "device-tree" not in output, "a PC needs no overlays"


@pytest.mark.parametrize("bus, its, another", [("uart1", "ttyS0", "ttyAMA0"),
                                               ("uart0", "ttyAMA0", "ttyAMA10")])
def test_a_console_stops_the_patterns(pi, bus, its, another):
    pi.config("enable_uart=1", UART)
    pi.display(bus, "tty")
    consoles = "tty1                 -WU (EC p  )    4:1\n{}     -W- (E  p a)    4:64\n"
    pi.write("proc/consoles", consoles.format(another))
    assert pi.check()[0] == 0
    pi.write("proc/consoles", consoles.format(its))
    assert "sudo nhd-lcd-check" not in pi.finds(
        f"{its}, is also a console", "console=serial0,115200 from cmdline.txt", "and reboot")


def test_a_node_without_a_device(pi):
    pi.display("i2c1", "node")
    pi.finds("no device for /soc/i2c@7e804000/lcd@28")
    pi.write(f"{TREE}/soc/i2c@7e804000/status", "disabled\0")
    pi.config(I2C, "dtoverlay=", "dtparam=i2c_arm=off")
    pi.finds("/soc/i2c@7e804000/lcd@28 or its bus is disabled",
             "config.txt, line 8: dtparam=i2c_arm=off")


def test_spi1_before_the_pi_5(pi):
    pi.config(SPI + ",spi1-0")
    pi.display("spi1", "node")
    pi.finds("spi1 lacks the SPI mode", f"line 6: {SPI},spi1-0", "spi3 to spi6")


def test_no_kernel_module_for_the_bus(pi):
    pi.display("i2c1", "device")
    pi.finds("sudo modprobe nhd-lcd-i2c", "install the driver again")


def test_a_failed_probe(pi):
    pi.display("i2c1", "module")
    pi.finds("with sudo")
    pi.write("sys/kernel/debug/devices_deferred", "1-0028\tnhd-lcd-i2c: no vdd yet\n")
    pi.finds("no vdd yet")
    pi.says("dmesg", "nhd-lcd-i2c 1-0028: a warning", "nhd-lcd-i2c 1-0028: error -EIO: the cause",
            "nhd-lcd-i2c 1-0028: probe with driver nhd-lcd-i2c failed with error -5")
    pi.finds("the cause", "echo 1-0028 | sudo tee /sys/bus/i2c/drivers/nhd-lcd-i2c/bind")


def test_a_display_that_is_lost_in_a_change_of_address(pi):
    lost = "nhd-lcd-i2c 1-0028: the display answers at neither 0x28 nor 0x3c"
    pi.display("i2c1", "tty")
    pi.write("sys/bus/i2c/devices/1-003c/modalias", "i2c:dummy\n")
    pi.says("dmesg", lost, "nhd-lcd-i2c 1-0028: the display does not answer (-ENXIO)")
    pi.finds(lost, "saved another address", "sudo i2cdetect -a 1", "addr=", "reg", "address.rst")
    pi.says("dmesg", lost, "nhd-lcd-i2c 1-0028: the display is back", lost.replace("1-", "11-"))
    assert pi.check() == (0, WELL)
    pi.says("dmesg", lost)
    pi.program("id", "case $1 in -u) echo 0;; *) echo root;; esac")
    assert "Watch" not in pi.finds(lost), "no pattern can reach the display"


@pytest.mark.parametrize("group", ["dialout", "uucp"])
def test_a_user_outside_the_group(pi, group):
    pi.config(I2C)
    pi.display("i2c1", "tty")
    pi.permissions(group, 660)
    pi.user(f"pi {group}", f"pi {group}")
    assert pi.check() == (0, WELL)
    pi.user("pi", f"pi {group}")
    assert pi.check()[0] == 0, "a service may be given the group"
    pi.user(f"pi {group}", "pi")
    pi.finds("Log in again")
    pi.user(f"pi {group}s", "pi")
    pi.finds(f"sudo usermod -aG {group} pi")
    pi.finds(f"sudo usermod -aG {group} kim", SUDO_USER="kim")
    for wrong in "root", "tty":
        pi.permissions(wrong, 620)
        output = pi.finds("TTYPath=", "udevadm trigger", "mdev")
        assert "usermod" not in output and "dialout" not in output
    pi.permissions("root", 666)
    assert pi.check()[0] == 0, "the owner's own rule"


@pytest.mark.parametrize("file", ["lcd", "ttyLCD0", "lcd0", "lcd0/row1", "lcd1/row0"])
def test_a_plain_file_in_place_of_a_device_file(pi, file):
    pi.config(I2C)
    pi.display("i2c1", "tty")
    pi.write("dev/lcd-notes.txt")
    assert pi.check() == (0, WELL)
    if (pi.path / "dev" / file).exists():
        pi.remove(f"dev/{file}")
    pi.write(f"dev/{file}", "Hello\n")
    assert "The display is" not in pi.finds("before the display existed", f" /dev/{file} Fix",
                                            "device-files ttyLCD0")
    pi.remove("sys/class")
    status, output = pi.check()
    assert status == 1 and f" /dev/{file} Fix" in output, "also while there is no display"


@pytest.mark.parametrize("file", ["modules.dep", "modules.builtin"])
def test_the_driver_was_built_without_the_kernels_charlcd(pi, file):
    pi.display("i2c1", "tty")
    pi.link("dev/lcd", "dev/ttyLCD0")
    assert pi.check() == (0, WELL), "the kernel has no charlcd"
    pi.write(f"{MODULES}/{file}", "kernel/drivers/auxdisplay/charlcd.ko\n")
    status, output = pi.check()
    assert status == 0 and "built without it" in output and "dialect=charlcd" in output
    pi.write("sys/module/nhd_lcd/parameters/dev_lcd", "Y\n")
    assert pi.check() == (0, WELL), "the option vt100 has made the link"


def test_a_missing_device_file(pi):
    pi.display("i2c1", "tty")
    pi.remove("dev/lcd0")
    pi.finds("/dev/lcd0/row0 is missing")


def test_a_new_model_needs_only_a_line_in_the_list(pi, tmp_path):
    pi.installed = shutil.copytree(pi.installed, tmp_path / "changed", symlinks=True)
    pi.config(I2C + ",model=40x2")
    pi.display("i2c1", "node")
    pi.write(f"{TREE}/soc/i2c@7e804000/lcd@28/compatible", "acme,wide\0")
    pi.finds('no model "40x2"')
    with open(pi.installed / "usr/share/nhd-lcd/models", "a") as models:
        models.write("acme,wide\t40 2 8\t40x2\n")
    pi.finds("no device for /soc/i2c@7e804000/lcd@28")


def test_faults_beside_a_display_that_works(pi):
    pi.config(I2C + ",modle=16x2")
    pi.display("i2c1", "tty")
    pi.says("vclog", "Loaded overlay 'nhd-lcd-i2c'", "Unknown dtparam 'modle' - ignored")
    pi.finds("'modle'", "The display is /dev/ttyLCD0")
    pi.says("vclog")
    pi.display("spi1", "node")
    pi.finds("spi1 lacks", "The display is /dev/ttyLCD0")


def test_another_board(pi):
    pi.become_a_pc()
    pi.finds("device tree", "new_device", "Ports found: none")


def test_a_pcs_likely_ports(pi):
    pi.become_a_pc()
    for name, kind in ("ttyS0", 4), ("ttyS1", 4), ("ttyS2", 0):
        pi.write(f"sys/class/tty/{name}/type", f"{kind}\n")
    pi.write("sys/class/tty/tty1/dev")
    pi.write("proc/consoles", "ttyS0                -W- (EC p a)    4:64\n")
    pi.usb_adapter("ttyUSB3", "FT232R USB UART")
    pi.usb_adapter("ttyACM0", "MCP2221")
    pi.finds("found: /dev/ttyUSB3 (FT232R USB UART) /dev/ttyACM0 (MCP2221) /dev/ttyS1 (built in). "
             "sudo nhd-lcd-attach /dev/ttyUSB3 --model")


def test_a_kept_display_that_is_not_plugged_in(pi):
    """test_keep.py has the real udevd. This test also runs with BusyBox."""
    pi.write("etc/udev/rules.d/70-nhd-lcd-ttyS4.rules", 'KERNEL=="ttyS4", ENV{NHD_LCD_NUMBER}="0", '
             'RUN+="/usr/bin/nhd-lcd-attach /dev/%k --model 16x2 --baud 9600"\n')
    words = "ttyLCD0, model 16x2, 9600 baud", "sudo nhd-lcd-attach ttyS4 --detach"
    pi.finds(*words)
    pi.config(I2C)
    assert "did not apply" in pi.check()[1], "the rule must not hide another display's problem"
    pi.display("i2c1", "tty")
    pi.display("spi0", "tty")
    assert "--detach" not in pi.check()[1]
    status, output = pi.check("ttyLCD1")
    assert status == 0 and all(word in output for word in words)


def test_secure_boot_is_blamed_only_for_a_refusal(pi):
    def secure_boot(value):
        pi.write("sys/firmware/efi/efivars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c",
                 f"\6\0\0\0{chr(value)}")

    pi.become_a_pc()
    secure_boot(1)
    pi.finds("Problem: Nothing tells")
    for refusal in ("Loading of unsigned module is rejected",
                    "Lockdown: modprobe: unsigned module loading is restricted",
                    "Loading of module with unavailable key is rejected"):
        pi.says("dmesg", refusal)
        pi.finds("Problem: Secure Boot", "turn Secure Boot off")
    for key in "/var/lib/dkms/mok.pub", "/var/lib/shim-signed/mok/MOK.der":
        pi.write(key[1:])
        pi.finds("Problem: Secure Boot", f"sudo mokutil --import {key}", "Enroll MOK")
    pi.program("mokutil", 'echo "$2 is already enrolled"; exit 1')
    assert "Secure Boot" not in pi.finds(), "another module was refused"
    pi.remove("bin/mokutil")
    secure_boot(0)
    assert "Secure Boot" not in pi.finds()
    secure_boot(1)
    pi.write("sys/module/nhd_lcd/version")
    assert "Secure Boot" not in pi.finds(), "another module was refused"


@pytest.mark.parametrize("arguments, status, words", [
    (["--help"], 0, "Usage"), (["lcd"], 2, "Usage"), (["ttyLCD0", "ttyLCD1"], 2, "Usage"),
    (["ttyLCD7"], 2, "there is no ttyLCD7"), (["/dev/ttyLCD7", "--report"], 2, "there is no"),
    (["--report"], 1, "no overlay line")])
def test_arguments(pi, arguments, status, words):
    result = pi.check(*arguments)
    assert result[0] == status and words in result[1]


def test_debians_headers_bring_a_compiler_with_a_number(pi):
    pi.modules("other")
    pi.remove("bin/gcc")
    pi.write("usr/bin/gcc-12", "")
    assert "gcc" not in pi.finds("is not built", "dkms autoinstall")
