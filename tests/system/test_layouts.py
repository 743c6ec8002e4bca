# SPDX-License-Identifier: GPL-2.0-only
"""Where each system's overlays go, and which headers the system gets, in mock roots."""

import re
import subprocess

import pytest

from mock_root import TREE, MockRoot
from uml import TOP

OVERLAYS = [file.name.replace("-overlay.dts", ".dtbo") for file in TOP.glob("dts/*-overlay.dts")]
KEPT = "etc/flash-kernel/dtbs"


@pytest.fixture(scope="module")
def share(installed):
    return installed / "usr/share/nhd-lcd"


@pytest.fixture
def root(tmp_path):
    return MockRoot(tmp_path)


@pytest.mark.parametrize("places, config", [
    (["boot/firmware"], "/boot/firmware/config.txt"), (["boot"], "/boot/config.txt"),
    (["boot/firmware", KEPT], "/boot/firmware/config.txt"),
    (["boot/firmware/current", KEPT], "/boot/firmware/config.txt"),
    (["boot/firmware/current", "boot/firmware/new", "boot/firmware/old", KEPT],
     "/boot/firmware/config.txt")])
def test_overlays_go_where_they_boot_and_last(root, share, places, config):
    for place in places:
        root.write("etc/flash-kernel/db" if place == KEPT else f"{place}/overlays/theirs.dtbo")
    before = root.files()

    status, output = root.run(share / "boot-overlays", "add")
    assert status == 0 and f" {config}\n" in output
    assert all(words in output for words in ("console=serial0", "console=tty1", "enable_uart=1",
                                             "uart_2ndstage=1", "enable_rp1_uart=1"))
    assert root.files() == before | {
        f"{place}/overlays/{name}": (share / "overlays" / name).read_bytes()
        for place in places for name in OVERLAYS}

    assert root.run(share / "boot-overlays", "remove") == (0, "")
    assert root.files() == before


def test_the_installed_readme_follows_the_conventions_of_the_pi(share):
    """Each entry is complete, and lists exactly the parameters that its overlay has."""
    readme = (share / "README.overlays").read_text()
    assert max(map(len, readme.splitlines())) <= 80
    entries = [re.fullmatch(r"Name:   (\S+)\nInfo: .*\nLoad: [^\n]*\nParams:(.*)", entry, re.S)
               for entry in readme.split("\n\n\n")]
    assert sorted(f"{entry[1]}.dtbo" for entry in entries) == sorted(OVERLAYS)
    for name, parameters in (entry.groups() for entry in entries):
        real = subprocess.check_output(
            ["fdtget", "-p", share / f"overlays/{name}.dtbo", "/__overrides__"], text=True)
        assert sorted(re.findall(r"^ {1,8}(\S+)", parameters, re.M)) == sorted(real.split())


def advice(root, share, config):
    """What the installer says to a Raspberry Pi with this config.txt."""
    root.write("boot/firmware/overlays/theirs.dtbo")
    root.write("boot/firmware/config.txt", config)
    status, output = root.run(share / "boot-overlays", "add")
    assert status == 0
    return output


def follow(root, text):
    """Run the command in `text` that adds the display's line."""
    [command] = re.findall(r"^ +(.*dtoverlay=.* tee -a .*)", text, re.M)
    root.program("sudo", 'exec "$@"')
    assert root.run("sh", "-c", command.replace(" /boot", f" {root.path}/boot"))[0] == 0


@pytest.mark.parametrize("page", [None, "README.md", "Documentation/install.rst"])
@pytest.mark.parametrize("config", [
    "[all]\ndtoverlay=hifiberry-dac", "[pi4]\narm_boost=1\n", "#dtoverlay=nhd-lcd-spi\n"])
def test_the_advised_line_is_safe_and_is_advised_once(root, share, page, config):
    output = advice(root, share, config)
    follow(root, (TOP / page).read_text() if page else output)
    after = (root.path / "boot/firmware/config.txt").read_text()
    assert after.split() == [*config.split(), "[all]", "dtoverlay=nhd-lcd-i2c"]
    assert after.endswith("\n")

    output = advice(root, share, after)
    assert "config.txt has the display's line" in output and "dtoverlay" not in output


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_volumio_has_a_file_for_the_users_lines(root, share, newline):
    config = f"include volumioconfig.txt{newline}include userconfig.txt{newline}"
    follow(root, advice(root, share, config))
    assert root.files()["boot/firmware/config.txt"] == config.encode()
    assert "userconfig.txt has the display's line" in advice(root, share, config)


@pytest.mark.parametrize("file", ["boot/firmware/overlays/theirs.dtbo", "boot/vmlinuz"])
def test_a_display_that_works_needs_only_a_reboot(root, share, file):
    root.write(file)
    root.write("sys/class/tty/ttyLCD0/dev")
    status, output = root.run(share / "boot-overlays", "add")
    assert status == 0 and "Reboot" in output and "tee" not in output


def test_a_pc_is_shown_the_serial_port_last(root, share):
    status, output = root.run(share / "boot-overlays", "add")
    assert status == 0 and [line.strip() for line in output.splitlines()[-2:]] == [
        "sudo nhd-lcd-attach /dev/ttyUSB0 --model 16x2", "echo Hello > /dev/lcd"]


@pytest.mark.parametrize("board, words", [
    ("raspberrypi,4-model-b\0brcm,bcm2711\0", "NOT on the boot.*sudo cp /.*/overlays/\\*.dtbo "),
    ("ti,am335x-bone\0", "not a Raspberry Pi")])
def test_without_a_place_for_overlays(root, share, board, words):
    root.write(f"{TREE}/compatible", board)
    root.write(f"{TREE}/__symbols__/i2c_arm")
    root.write("etc/flash-kernel/db")
    before = root.files()
    status, output = root.run(share / "boot-overlays", "add")
    assert status == 0 and re.search(words, output, re.S) and root.files() == before


def test_no_overlay_line_is_advised_for_mainlines_device_tree(root, share):
    root.write(f"{TREE}/compatible", "raspberrypi,4-model-b\0brcm,bcm2711\0")
    root.write(f"{TREE}/__symbols__/i2c1")
    output = advice(root, share, "upstream_kernel=1\n")
    assert "mainline" in output and "nhd-lcd-attach" in output and "dtoverlay" not in output
    assert "boot/firmware/overlays/nhd-lcd-i2c.dtbo" in root.files(), "for a change of kernel"
    root.write(f"{TREE}/__symbols__/i2c_arm")
    assert "mainline" not in advice(root, share, "")


@pytest.mark.parametrize("kernel, packages, headers", [
    ("6.12.25+rpt-rpi-v8 aarch64 arm64",
     ["linux-image-rpi-2712 arm64 1:6.12", "linux-image-rpi-v8 arm64 1:6.12",
      "linux-image-6.12.25+rpt-rpi-v8 arm64 1:6.12"],
     "linux-headers-rpi-2712 linux-headers-rpi-v8"),
    ("6.12.25+rpt-rpi-v7 armv7l armhf",
     ["linux-image-rpi-v7 armhf 1:6.12", "linux-image-rpi-v8 arm64 1:6.12"],
     "linux-headers-rpi-v7"),
    ("6.1.21-v8+ aarch64 arm64", ["raspberrypi-kernel arm64 1"], "raspberrypi-kernel-headers"),
    ("6.8.0-45-generic x86_64 amd64",
     ["linux-image-generic-hwe-22.04 amd64 6.8", "linux-image-generic amd64 5.15 config-files",
      "linux-image-unsigned-6.8.0-45-generic amd64 6.8"], "linux-headers-generic-hwe-22.04"),
    ("6.12.9+bpo-amd64 x86_64 amd64",
     ["linux-image-amd64 amd64 6.12.9-1~bpo12+1", "linux-image-amd64-dbg amd64 6.12.9-1~bpo12+1"],
     "linux-headers-amd64=6.12.9-1~bpo12+1"),
    ("6.14.8-2-pve x86_64 amd64",
     ["proxmox-default-kernel all 1.1.0", "proxmox-kernel-6.14 amd64 6.14.8-2",
      "proxmox-kernel-6.14.8-2-pve-signed amd64 6.14.8-2", "proxmox-kernel-helper all 8.1.1"],
     "proxmox-default-headers proxmox-headers-6.14"),
    ("6.6.0-homemade x86_64 amd64", [], "")])
def test_the_next_kernels_headers(root, share, kernel, packages, headers):
    root.kernel(*kernel.split())
    root.packages(*packages)
    status, output = root.run(share / "headers")
    assert (status, output.split()) == (0, headers.split())


def test_a_64_bit_kernel_under_a_32_bit_system(root, share):
    root.kernel("6.12.25+rpt-rpi-v8", "aarch64", "armhf")
    root.packages("linux-image-rpi-v7l armhf 1:6.12", "linux-image-rpi-v8 arm64 1:6.12")
    status, output = root.run(share / "headers")
    assert status == 1 and "64-bit image" in output and "arm_64bit=0" in output
    assert "linux-headers" not in output

    root.write("lib/modules/6.12.25+rpt-rpi-v8/build/Makefile")
    assert root.run(share / "headers")[0] == 0, "the user has built the headers"
