# SPDX-License-Identifier: GPL-2.0-only
"""Packages from Debian's signed archive, for any architecture, unpacked and not installed."""

import os
import re
import subprocess
from pathlib import Path

from uml import TOP

KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"
DEBIAN_12 = ("bookworm", "bookworm-security")


def need(*packages: str) -> None:
    """Install packages on this machine."""
    subprocess.run([TOP / "scripts/installer/need", *packages], check=True)


def mirror(suite: str) -> str:
    """The Debian mirror that this machine's apt uses, or else debootstrap's default mirror."""
    label, suffix = ("Debian-Security", "-security") if "security" in suite else ("Debian", "")
    if "DEBIAN_MIRROR" in os.environ:
        return f"{os.environ['DEBIAN_MIRROR']}/debian{suffix}"

    known = subprocess.check_output(["apt-get", "indextargets", "--format", "$(REPO_URI)",
                                     "Origin: Debian", f"Label: {label}"], text=True).split()
    if known:
        return known[0]

    need("debootstrap")
    script = Path("/usr/sbin/debootstrap").read_text()
    return str(re.findall(r'^DEF_MIRROR="(.*)"', script, re.M)[0]) + suffix


def sources(suites: tuple[str, ...] = DEBIAN_12) -> list[str]:
    return [f"deb [signed-by={KEYRING}] {mirror(suite)} {suite} main" for suite in suites]


class Archive:
    """A separate apt in `home`, which does not change this machine's apt."""

    def __init__(self, home: Path, architecture: str, suites: tuple[str, ...] = DEBIAN_12) -> None:
        need("debian-archive-keyring")
        self.home = home
        (home / "lists/partial").mkdir(parents=True)
        (home / "sources.list").write_text("\n".join(sources(suites)) + "\n")
        self.options = [f"-o{option}" for option in (
            f"Dir::State::lists={home}/lists", f"Dir::Cache={home}", "Dir::State::status=/dev/null",
            f"Dir::Etc::sourcelist={home}/sources.list", "Dir::Etc::sourceparts=-",
            f"APT::Architecture={architecture}", f"APT::Architectures={architecture}",
            "APT::Sandbox::User=root", "Acquire::Retries=3")]
        self.apt("apt-get", "-qq", "--error-on=any", "update")

    def apt(self, tool: str, *arguments: str) -> str:
        return subprocess.check_output([tool, *self.options, *arguments], cwd=self.home, text=True)

    def dependency(self, package: str, prefix: str) -> str:
        """The dependency of `package` whose name starts with `prefix`."""
        return next(word for word in self.apt("apt-cache", "depends", package).split()[1:]
                    if word.startswith(prefix))

    def version(self, package: str) -> str:
        about = self.apt("apt-cache", "show", "--no-all-versions", package)
        return str(re.findall(r"^Version: (.*)", about, re.M)[0])

    def unpack(self, root: Path, *packages: str) -> None:
        self.apt("apt-get", "-qq", "download", *packages)
        for deb in self.home.glob("*.deb"):
            subprocess.run(["dpkg-deb", "-x", deb, root], check=True)
            deb.unlink()
