# SPDX-License-Identifier: GPL-2.0-only
"""A temporary Debian 12 to install the driver in. Debian's own kernel can boot it in QEMU.

The system is built once a day and kept in the cache. Each test file unpacks its own copy.
The kernel modules that DKMS builds in it are kept as long as the system; see cached-make.
"""

import contextlib
import datetime
import fcntl
import os
import shutil
import subprocess
import zlib
from collections.abc import Iterator
from pathlib import Path

from debian import need, sources
from uml import TOP

SUDO = ["sudo"] * (os.geteuid() != 0)
CACHE = Path(os.environ.get("NHD_LCD_CACHE")
             or Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "nhd-lcd"))
BUILDS = CACHE / "debian-builds"
PACKAGES = "linux-image-amd64,linux-headers-amd64,systemd,udev,busybox,git,make"
INSTALL_PACKAGE = "apt-get install -y --no-install-recommends /mnt/nhd-lcd-dkms_*.deb"


def run(*command: str | Path) -> str:
    """The output of a command, which must succeed."""
    result = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True, errors="replace")
    assert result.returncode == 0, result.stdout
    return result.stdout


@contextlib.contextmanager
def locked(directory: Path) -> Iterator[None]:
    """Make the other test files wait. Each test file is a separate process."""
    directory.mkdir(parents=True, exist_ok=True)
    with open(directory / "throwaway.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def package(directory: Path) -> Path:
    """Build this checkout's package into `directory`, beside its .changes file."""
    with locked(TOP / "build"):
        run("make", "-C", TOP, "deb")
        for file in TOP.glob("build/deb/nhd-lcd*_*"):
            shutil.copy(file, directory)
    [deb] = directory.glob("*.deb")
    return deb


def unpack(root: Path) -> None:
    need("debian-archive-keyring", "mmdebstrap")
    recipe = zlib.crc32(repr((PACKAGES, sources())).encode())
    # The name has the date, because the mirror deletes packages that older lists name.
    tar = CACHE / f"debian-{datetime.date.today()}-{recipe:08x}.tar"
    with locked(CACHE):
        if not tar.exists():
            for old in CACHE.glob("debian-*.tar"):
                old.unlink()
            run(*SUDO, "rm", "-rf", BUILDS)
            unfinished = CACHE / "debian-unfinished.tar"
            run(*SUDO, "mmdebstrap", "--variant=apt", "--skip=cleanup/apt/lists",
                "--dpkgopt=force-unsafe-io", f"--include={PACKAGES}", "bookworm", unfinished,
                *sources())
            unfinished.rename(tar)
        root.mkdir()
        run(*SUDO, "tar", "--numeric-owner", "-C", root, "-xf", tar)
        BUILDS.mkdir(exist_ok=True)


class Debian:
    def __init__(self, root: Path) -> None:
        self.root = root

    def run(self, script: str) -> str:
        """The output of a shell script that runs as root inside, and must succeed."""
        # The mounts end with their namespace.
        return run(*SUDO, "unshare", "--mount", "sh", "-ec",
                   'mount -t proc proc "$0/proc"; mount --rbind /dev "$0/dev";'
                   ' mount --mkdir --bind "$2" "$0/var/cache/builds"; chroot "$0" sh -ec "$1"',
                   self.root,
                   f"export LC_ALL=C DEBIAN_FRONTEND=noninteractive; unset MAKEFLAGS; {script}",
                   BUILDS)

    def copy(self, name: str) -> "Debian":
        """A copy of this system as it is now. The copy is deleted together with this system."""
        run(*SUDO, "cp", "-a", self.root, self.root.with_name(name))
        return Debian(self.root.with_name(name))

    def qemu(self, init: str, *options: str) -> list[str | Path]:
        """The command that boots an image of the root, with its console on standard output."""
        need("e2fsprogs", "qemu-system-x86")
        image = self.root.with_suffix(".img")
        run(*SUDO, "/sbin/mke2fs", "-qF", "-t", "ext4", "-d", self.root, image, "3G")
        return [*SUDO, "timeout", "600", "qemu-system-x86_64", "-m", "1G", "-nographic", "-nic",
                "none", "-no-reboot", "-drive", f"file={image},format=raw,if=virtio",
                "-kernel", *self.root.glob("boot/vmlinuz-*"),
                "-initrd", *self.root.glob("boot/initrd*"), "-append",
                f"console=ttyS0 root=/dev/vda rw init={init} loglevel=5 panic=-1", *options]


@contextlib.contextmanager
def debian(scratch: Path) -> Iterator[Debian]:
    """A Debian without the driver, in the empty directory `scratch`, which is deleted at the end.

    The system's /mnt has the package, and this checkout as the git repository /mnt/repository.
    """
    need("git")
    system = Debian(scratch / "debian")
    try:
        shutil.copytree(TOP, scratch / "mnt/repository",
                        ignore=shutil.ignore_patterns("build", ".git"))
        package(scratch / "mnt")
        unpack(system.root)
        run(*SUDO, "cp", "-r", scratch / "mnt", system.root)
        system.run("""cd /mnt/repository; git init -q; git add .
            git -c user.name=test -c user.email=test@localhost commit -qm test
            dpkg-divert --rename --divert /usr/bin/real-make /usr/bin/make
            cp tests/lib/cached-make /usr/bin/make""")
        yield system
    finally:
        run(*SUDO, "rm", "-rf", "--one-file-system", scratch)
