# SPDX-License-Identifier: GPL-2.0-only
"""Runs lcd4linux's Newhaven driver on a 20x4 module at 0x28 on /dev/i2c-0."""

import contextlib
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

DISPLAY = """
Display Sim {
    Driver 'Newhaven'
    Port '/dev/i2c-0'
    Device '40'
    DDevice '0'
    Size '20x4'
}
Display 'Sim'
Layout 'Rows'
"""
ROW = """
Widget Line{n} {{
    class 'Text'
    expression file::readline('{file}', {n})
    width 20
    align 'L'
    update 100
}}
"""


@contextlib.contextmanager
def running(rows: list[str]) -> Iterator[Callable[[list[str]], None]]:
    """Show `rows`, and give a function that shows others."""
    with tempfile.TemporaryDirectory() as scratch:
        file, config = Path(scratch, "rows"), Path(scratch, "conf")

        def show(rows: list[str]) -> None:
            file.write_text("".join(row + "\n" for row in rows))
            time.sleep(0.2)

        lines = range(1, 5)
        config.write_text(DISPLAY + "".join(ROW.format(n=n, file=file) for n in lines)
                          + "Layout Rows {\n"
                          + "".join(f"Row{n} {{\nCol1 'Line{n}'\n}}\n" for n in lines) + "}\n")
        config.chmod(0o600)
        show(rows)
        process = subprocess.Popen(["lcd4linux", "-F", "-q", "-f", config])
        try:
            time.sleep(2)
            yield show
        finally:
            process.kill()
            process.wait()
