# SPDX-License-Identifier: GPL-2.0-only
"""A directory that stands for a machine's root, to the scripts that honour NHD_LCD_ROOT."""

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

    def files(self) -> dict[str, bytes]:
        return {str(file.relative_to(self.path)): file.read_bytes()
                for file in self.path.rglob("*") if file.is_file()}

    def run(self, *command: str | Path, **variables: str) -> tuple[int, str]:
        """The status and the output."""
        env = {"NHD_LCD_ROOT": str(self.path),
               "PATH": f"{self.path}/bin:{os.defpath}", **variables}
        result = subprocess.run(command, env=env, stdin=subprocess.DEVNULL, text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        return result.returncode, result.stdout
