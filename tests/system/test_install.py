# SPDX-License-Identifier: GPL-2.0-only
"""Both ways to install, in a throw-away Debian 12 whose stock kernel then boots in QEMU."""

import os
import re
import shutil
import subprocess

import pytest

import uml
from debian import need, sources

SUDO = ["sudo"] * (os.geteuid() != 0)
BASE = "linux-image-amd64,linux-headers-amd64,systemd,udev,busybox,git,make"
UNIT = "nhd-lcd-address.service"
# For each: how to install, to upgrade, and to remove
WAYS = {
    "package": ("apt-get install -y --no-install-recommends /mnt/nhd-lcd-dkms_*.deb",
                "dpkg -i /mnt/nhd-lcd-dkms_*.deb",
                "apt-get purge -y nhd-lcd-dkms"),
    "clone": ("git clone file:///mnt/repository /root/clone; cd /root/clone;"
              " dpkg -r linux-headers-amd64; make install; dpkg -s linux-headers-amd64;"
              " test -z \"$(git status --short --ignored)\"",
              "make -C /root/clone install", "make -C /root/clone uninstall"),
}


def run(*command):
    result = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True, errors="replace")
    assert result.returncode == 0, result.stdout
    return result.stdout


def inside(root, script):
    """The mounts end with their namespace."""
    return run(*SUDO, "unshare", "--mount", "sh", "-ec",
               'mount -t proc proc "$0/proc"; mount --rbind /dev "$0/dev"; chroot "$0" sh -ec "$1"',
               root, f"export LC_ALL=C DEBIAN_FRONTEND=noninteractive; unset MAKEFLAGS; {script}")


@pytest.fixture(scope="module")
def deb():
    need("build-essential", "debhelper", "device-tree-compiler", "dh-dkms", "lintian")
    run("make", "-C", uml.TOP, "deb")
    [deb] = uml.TOP.glob("build/deb/*.deb")
    return deb


@pytest.fixture(scope="module")
def scratch(tmp_path_factory, deb):
    """Holds "debian", a root with the package and a repository of this checkout in /mnt."""
    need("debian-archive-keyring", "e2fsprogs", "git", "mmdebstrap", "qemu-system-x86")
    scratch = tmp_path_factory.mktemp("install")
    shutil.copytree(uml.TOP, scratch / "mnt/repository",
                    ignore=shutil.ignore_patterns("build", ".git"))
    shutil.copy(deb, scratch / "mnt")
    run(*SUDO, "mmdebstrap", "--variant=apt", "--skip=cleanup/apt/lists", f"--include={BASE}",
        f"--customize-hook=sync-in {scratch}/mnt /mnt", "bookworm", scratch / "debian", *sources())
    inside(scratch / "debian", """cd /mnt/repository; chown -R root: .; git init -q; git add .
        git -c user.name=test -c user.email=test@localhost commit -qm test
        mkdir -p /boot/firmware/overlays; cp -r tests/sim /sim; cp tests/system/stock.sh /
        make -C /lib/modules/*/build M=/sim modules""")
    yield scratch
    run(*SUDO, "rm", "-rf", "--one-file-system", scratch)


def test_lintian_has_nothing_to_say(deb):
    assert run("lintian", "--allow-root", "--display-info", "--fail-on", "error,warning,info",
               *deb.parent.glob("*.changes")) == ""


@pytest.mark.parametrize("way", WAYS)
def test_install_use_and_remove(scratch, way):
    root, image = scratch / way, scratch / f"{way}.img"
    install, upgrade, remove = WAYS[way]
    run(*SUDO, "cp", "-a", scratch / "debian", root)
    output = inside(root, install)
    assert "/boot/firmware/config.txt" in output and "dtoverlay=nhd-lcd-i2c" in output
    assert len(list(root.glob("boot/firmware/overlays/nhd-*.dtbo"))) == 4
    assert inside(root, f"systemctl is-enabled {UNIT} || :") == "disabled\n"
    inside(root, f"systemctl enable {UNIT}; {upgrade}; systemctl is-enabled {UNIT}")

    run(*SUDO, "/sbin/mke2fs", "-q", "-t", "ext4", "-d", root, image, "3G")
    console = run(*SUDO, "timeout", "600", "qemu-system-x86_64", "-m", "1G", "-nographic", "-nic",
                  "none", "-no-reboot", "-drive", f"file={image},format=raw,if=virtio",
                  "-kernel", *root.glob("boot/vmlinuz-*"), "-initrd", *root.glob("boot/initrd*"),
                  "-append", "console=ttyS0 root=/dev/vda rw init=/stock.sh loglevel=5 panic=-1")
    assert uml.succeeded(console), console
    assert re.search(r"/updates/dkms/nhd-lcd-i2c\.ko", console)
    assert f'["{b"Hello".ljust(20).hex()}", "{b"world".ljust(20).hex()}"' in console, console
    assert '"contrast": 33,' in console and '"early": 0,' in console
    for words in ("Nothing tells the kernel", "The display is /dev/ttyLCD0", "yen, arrow",
                  "its settings back"):
        assert words in console, console

    # Without the headers, as after a kernel's upgrade
    inside(root, f"rm /lib/modules/*/build /lib/modules/*/source; {remove}")
    assert inside(root, "find /boot /etc /usr /var/lib/dkms -name '*nhd[-_]*'") == ""


def test_the_tests_leave_no_service_enabled_or_running(scratch):
    """As an ordinary user. Every start of a service asks policy-rc.d first."""
    root = scratch / "developer"
    run(*SUDO, "cp", "-a", scratch / "debian", root)
    links = "find /etc/rc?.d /etc/systemd -name 'S*lcd*' -o -name 'lcd*.service'"
    inside(root, r"""apt-get install -y --no-install-recommends sudo
        useradd developer; echo 'developer ALL=NOPASSWD: ALL' >/etc/sudoers.d/developer
        printf '#!/bin/sh\necho "$*" >>/started; exit 101\n' >/usr/sbin/policy-rc.d
        chmod +x /usr/sbin/policy-rc.d
        su developer -c '/mnt/repository/scripts/need lcd4linux lcdproc'
        test -x /usr/sbin/lcd4linux -a -x /usr/sbin/LCDd""")
    assert inside(root, links) == "" and not (root / "started").exists()

    inside(root, "apt-get install -y --reinstall lcd4linux lcdproc")
    assert inside(root, links) == "", "an upgrade has enabled it"
    assert "lcd4linux" in (root / "started").read_text()
