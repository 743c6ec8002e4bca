# SPDX-License-Identifier: GPL-2.0-only
"""The installer's warnings about headers, Secure Boot and the user's group, in mock roots."""

import pytest

from mock_root import MockRoot
from uml import TOP

SECURE_BOOT = "sys/firmware/efi/efivars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c"
DEBIAN = ["linux-image-amd64 amd64 6.1", "linux-headers-amd64 amd64 6.1"]
PROXMOX = "proxmox-default-kernel all 1.1.0"
KEY, UBUNTU_KEY = "/var/lib/dkms/mok.pub", "/var/lib/shim-signed/mok/MOK.der"


class Machine(MockRoot):
    def warnings(self, **variables):
        status, output = self.run(TOP / "scripts/helpers/warnings", **variables)
        assert status == 0
        return output


@pytest.fixture
def root(tmp_path):
    """A Debian that needs no warning."""
    root = Machine(tmp_path)
    root.kernel("6.1.0-30-amd64", "x86_64", "amd64")
    root.packages(*DEBIAN)
    root.program("mokutil", "exit 1")
    assert root.warnings() == ""
    return root


@pytest.mark.parametrize("packages, words", [
    ([], "No installed package will bring"), (DEBIAN[:1], "sudo apt install linux-headers-amd64\n"),
    ([DEBIAN[0], f"{DEBIAN[1]} config-files"], "sudo apt install linux-headers-amd64\n"),
    ([PROXMOX], "sudo apt install proxmox-default-headers\n")])
def test_no_package_brings_the_next_headers(root, packages, words):
    root.packages(*packages)
    assert words in root.warnings()


def test_a_package_brings_the_next_headers(root):
    root.packages(PROXMOX, "proxmox-default-headers all 1.1.0 unpacked")
    assert root.warnings() == ""
    root.packages()
    root.program("dnf", "exit 1")
    assert root.warnings() == ""


@pytest.mark.parametrize("keys", [[KEY], [KEY, UBUNTU_KEY]])
def test_secure_boot_needs_the_key(root, keys):
    for key in keys:
        root.write(key[1:])
    root.write(SECURE_BOOT, "\6\0\0\0\0")
    assert root.warnings() == ""
    root.write(SECURE_BOOT, "\6\0\0\0\1")
    assert f"sudo mokutil --import {keys[-1]}\n" in root.warnings()
    root.program("mokutil", 'echo "$2 is already enrolled"; exit 1')
    assert root.warnings() == ""


def test_secure_boot_without_a_key(root):
    root.write(SECURE_BOOT, "\6\0\0\0\1")
    assert "openssl" in root.warnings() and "--import" not in root.warnings()


def mock_groups(root, names):
    """device-files ignores NHD_LCD_ROOT, so mock both of its ways to find a group."""
    root.program("grep", 'case $* in */etc/group) exit 1 ;; esac; exec /bin/grep "$@"')
    root.program("getent", f'echo {names} | grep -w "$2"')


def test_no_user_is_told_to_join_the_group_root(root):
    mock_groups(root, "root users")
    root.program("id", "echo pi")
    assert root.warnings(SUDO_USER="pi") == ""


@pytest.mark.parametrize("groups, group", [("uucp dialout", "dialout"), ("uucp", "uucp")])
def test_the_user_is_not_in_the_group(root, groups, group):
    mock_groups(root, groups)
    root.program("id", f"echo pi not-{group}")
    assert f"sudo usermod -aG {group} pi\n" in root.warnings(SUDO_USER="pi")
    assert root.warnings(SUDO_USER="root") == ""
    root.program("id", f"echo pi {group} users")
    assert root.warnings(SUDO_USER="pi") == ""
