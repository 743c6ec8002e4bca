# SPDX-License-Identifier: GPL-2.0-only
"""Where each system's overlays go, in mock roots."""

import subprocess

import pytest

from mock_root import TREE, MockRoot
from uml import TOP

OVERLAYS = [file.name.replace("-overlay.dts", ".dtbo") for file in TOP.glob("dts/*-overlay.dts")]
KEPT = "etc/flash-kernel/dtbs"


@pytest.fixture(scope="module")
def share(tmp_path_factory):
    staged = tmp_path_factory.mktemp("staged")
    subprocess.run([TOP / "scripts/install", "stage", staged], check=True)
    return staged / "usr/share/nhd-lcd"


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
    assert status == 0 and f" {config}:" in output
    assert "console=serial0" in output and "enable_uart=1" in output
    assert root.files() == before | {
        f"{place}/overlays/{name}": (share / "overlays" / name).read_bytes()
        for place in places for name in OVERLAYS}

    assert root.run(share / "boot-overlays", "remove") == (0, "")
    assert root.files() == before


@pytest.mark.parametrize("board, status, words", [
    ("raspberrypi,4-model-b\0brcm,bcm2711\0", 1, "Mount the boot partition"),
    ("ti,am335x-bone\0", 0, "no Raspberry Pi")])
def test_without_a_place_for_overlays(root, share, board, status, words):
    root.write(f"{TREE}/compatible", board)
    root.write("etc/flash-kernel/db")
    before = root.files()
    result = root.run(share / "boot-overlays", "add")
    assert result[0] == status and words in result[1] and root.files() == before
