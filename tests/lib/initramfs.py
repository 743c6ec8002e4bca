# SPDX-License-Identifier: GPL-2.0-only
"""A root file system with BusyBox and one script, for a kernel in QEMU."""

import shutil
import subprocess
from pathlib import Path

from debian import Archive, need


def prepare(root: Path, archive: Archive, init: Path) -> None:
    archive.unpack(root, "busybox-static")
    (root / "bin/sh").symlink_to("busybox")
    shutil.copy(init, root / "init")


def pack(root: Path) -> Path:
    """Returns the image, which is beside `root`."""
    need("cpio")
    subprocess.run("find . | cpio --quiet -o -H newc >../initramfs", shell=True, check=True,
                   cwd=root)
    return root.parent / "initramfs"
