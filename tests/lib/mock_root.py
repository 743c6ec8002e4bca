# SPDX-License-Identifier: GPL-2.0-only
"""A directory that the scripts use as the machine's root, through NHD_LCD_ROOT."""

import os
import subprocess
from pathlib import Path

TREE = "sys/firmware/devicetree/base"


class MockRoot:
    def __init__(self, path: Path) -> None:
        self.path = path

    def write(self, name: str, text: str = "") -> Path:
        file = self.path / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
        return file

    def program(self, name: str, script: str) -> None:
        """Mock a program, because the real program would describe the machine that tests."""
        self.write(f"bin/{name}", f"#!/bin/sh\n{script}\n").chmod(0o755)

    def kernel(self, release: str, machine: str, architecture: str) -> None:
        self.write(f"lib/modules/{release}/kernel/some.ko")
        self.program("uname", f'[ "$1" = -m ] && echo {machine} || echo {release}')
        self.program("dpkg", f"echo {architecture}")

    def packages(self, *packages: str) -> None:
        """List packages for the real dpkg-query, each as "name architecture version [state]"."""
        self.write("var/lib/dpkg/status", "".join(
            f"Package: {name}\nStatus: install ok {''.join(state) or 'installed'}\n"
            f"Architecture: {architecture}\nVersion: {version}\nMaintainer: -\nDescription: -\n\n"
            for name, architecture, version, *state in map(str.split, packages)))

    def files(self) -> dict[str, bytes]:
        return {str(file.relative_to(self.path)): file.read_bytes()
                for file in self.path.rglob("*") if file.is_file()}

    def run(self, *command: str | Path, **variables: str) -> tuple[int, str]:
        """The status and the output."""
        env = {"NHD_LCD_ROOT": str(self.path), "DPKG_ADMINDIR": f"{self.path}/var/lib/dpkg",
               "PATH": f"{self.path}/bin:{os.defpath}", **variables}
        result = subprocess.run(command, env=env, stdin=subprocess.DEVNULL, text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        return result.returncode, result.stdout
