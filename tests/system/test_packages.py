# SPDX-License-Identifier: GPL-2.0-only
"""The commands that scripts/helpers/packages prints for each package manager, in mock roots."""

import pytest

from debian import need
from mock_root import MockRoot

EVERYTHING = ("headers", "dkms", "dtc", "make", "compiler")


@pytest.fixture(params=["sh", "busybox sh"])
def packages(request, installed, root):
    """Debian's BusyBox shell also uses its own tr, cat and so on, but the mock uname."""
    need("busybox")
    return lambda *things: root.run(
        *request.param.split(), "-c", f'uname() {{ {root.path}/bin/uname "$@"; }}; . "$0"',
        installed / "usr/share/nhd-lcd/packages", *things)


@pytest.fixture
def root(tmp_path):
    return MockRoot(tmp_path)


@pytest.mark.parametrize("managers, release, command", [
    ("apt-get dnf", "6.1.0-30-amd64", "apt install linux-headers-6.1.0-30-amd64"
     " linux-headers-amd64 dkms device-tree-compiler"),
    ("apt-get", "6.8.12-9-pve", "apt install proxmox-headers-6.8.12-9-pve linux-headers-amd64"
     " dkms device-tree-compiler"),
    ("dnf", "6.14.2-300.fc42.x86_64", "dnf install kernel-devel-6.14.2-300.fc42.x86_64 dkms dtc"),
    ("pacman", "6.14.2-arch1-1", "pacman -S --needed linux-headers dkms dtc"),
    ("pacman", "6.12.23-1-lts", "pacman -S --needed linux-lts-headers dkms dtc"),
    ("zypper apt-get", "6.14.2-1-default", "zypper install kernel-default-devel dkms dtc")])
def test_each_package_manager(root, packages, managers, release, command):
    root.kernel(release, "x86_64", "amd64")
    root.packages("linux-image-amd64 amd64 6.1.123-1")
    root.write("lib/modules/6.12.23-1-lts/pkgbase", "linux-lts\n")
    for manager in managers.split():
        root.program(manager, "exit 1")
    assert packages(*EVERYTHING) == (0, f"sudo {command} make gcc\n")


def test_alpine_has_no_package_of_dkms(root, packages):
    root.kernel("6.12.23-0-virt", "x86_64", "amd64")
    root.program("apk", "exit 1")
    assert packages("headers", "dtc") == (0, "sudo apk add linux-virt-dev dtc\n")
    command, comment = packages("dkms", "make")[1].split(" # ")
    assert command == "sudo apk add bash coreutils make" and "DKMS from its source" in comment


def test_a_kernel_package_without_a_release_in_its_name(root, packages):
    release, image = "6.12.20-current-rockchip64", "linux-image-current-rockchip64"
    root.kernel(release, "aarch64", "arm64")
    root.packages(f"{image} arm64 25.2.3")
    root.write(f"var/lib/dpkg/info/{image}.list", f"/lib/modules/{release}/kernel\n")
    assert packages("headers") == (0, "sudo apt install linux-headers-current-rockchip64\n")


@pytest.mark.parametrize("things", [(), ("dkms", "cake")])
def test_wrong_arguments(root, packages, things):
    root.kernel("6.1.0", "x86_64", "amd64")
    status, output = packages(*things)
    assert status == 2 and output.startswith("Usage:") and "sudo" not in output


def test_scripts_get_the_names_without_a_sentence(root, packages):
    root.kernel("6.12.23-0-virt", "x86_64", "amd64")
    root.program("apk", "exit 1")
    assert packages("--manager") == (0, "apk\n")
    assert packages("--names", "dkms", "compiler") == (0, "bash coreutils gcc\n")
