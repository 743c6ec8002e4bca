# SPDX-License-Identifier: GPL-2.0-only
"""The real BusyBox, for a PATH like that of Alpine or Buildroot."""

import subprocess
from pathlib import Path


def applets(directory: Path) -> Path:
    """Make a directory that has sh and each other program of BusyBox."""
    directory.mkdir()
    subprocess.run(["busybox", "--install", "-s", directory], check=True)
    # Debian builds its BusyBox without flock.
    if not (directory / "flock").exists():
        (directory / "flock").symlink_to("/usr/bin/flock")
    return directory
