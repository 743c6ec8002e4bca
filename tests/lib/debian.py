# SPDX-License-Identifier: GPL-2.0-only
"""Debian 12's packages for any architecture, unpacked and not installed."""

import os
import subprocess
from pathlib import Path

from uml import TOP

MIRROR = os.environ.get("DEBIAN_MIRROR", "http://deb.debian.org")
SOURCES = [f"deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] {MIRROR}/{suite} main"
           for suite in ("debian bookworm", "debian-security bookworm-security")]


def need(*packages: str) -> None:
    """Install packages on this machine."""
    subprocess.run([TOP / "scripts/need", *packages], check=True)


class Archive:
    """An apt of its own in `home`, which leaves the machine's alone."""

    def __init__(self, home: Path, architecture: str) -> None:
        need("debian-archive-keyring")
        self.home = home
        (home / "lists/partial").mkdir(parents=True)
        (home / "sources.list").write_text("\n".join(SOURCES) + "\n")
        self.options = [f"-o{option}" for option in (
            f"Dir::State::lists={home}/lists", f"Dir::Cache={home}", "Dir::State::status=/dev/null",
            f"Dir::Etc::sourcelist={home}/sources.list", "Dir::Etc::sourceparts=-",
            f"APT::Architecture={architecture}", f"APT::Architectures={architecture}",
            "APT::Sandbox::User=root", "Acquire::Retries=3")]
        self.apt("apt-get", "-qq", "update")

    def apt(self, tool: str, *arguments: str) -> str:
        return subprocess.check_output([tool, *self.options, *arguments], cwd=self.home, text=True)

    def dependency(self, package: str, prefix: str) -> str:
        """The package that `package` depends on whose name starts so."""
        return next(word for word in self.apt("apt-cache", "depends", package).split()[1:]
                    if word.startswith(prefix))

    def unpack(self, root: Path, *packages: str) -> None:
        self.apt("apt-get", "-qq", "download", *packages)
        for deb in self.home.glob("*.deb"):
            subprocess.run(["dpkg-deb", "-x", deb, root], check=True)
            deb.unlink()
