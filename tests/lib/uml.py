# SPDX-License-Identifier: GPL-2.0-only
"""Boots User-Mode Linux, with this machine's files as its read-only root."""

import contextlib
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
EMPTY_TREE = '/dts-v1/; / { compatible = "sim,board"; #address-cells = <1>; #size-cells = <1>; };'
CELLS = "#address-cells = <1>; #size-cells = <0>;"
KERNEL_REPORT = re.compile(r"BUG:|WARNING:|Kernel panic|Call [Tt]race:|INFO: task|Oops")


def dtc(source: str, *options: str) -> bytes:
    """Compile a device tree or an overlay."""
    return subprocess.run(["dtc", "-q", "-O", "dtb", *options], input=source.encode(),
                          stdout=subprocess.PIPE, check=True).stdout


@contextlib.contextmanager
def command_line(kernel: str, script: str, dtb: bytes | None = None) -> Iterator[list[str]]:
    """The command that boots `kernel` and runs a shell script in it."""
    with tempfile.TemporaryDirectory(dir=TOP / "build") as scratch:
        Path(scratch, "script").write_text(script)
        Path(scratch, "dtb").write_bytes(dtb or dtc(EMPTY_TREE))
        yield [f"{TOP}/build/{kernel}/kernel/linux", "mem=768M", "root=/dev/root",
               "rootfstype=hostfs", "rootflags=/", "ro", f"init={TOP}/tests/kernel/init",
               f"dtb={scratch}/dtb", "con=null", "panic_on_warn=1",
               "kunit.enable=1", "kunit.autorun=1",
               # Keeps the 8250 driver from probing a PC's serial ports, which UML warns about
               "reserve=0x2e8,0x118",
               # Programs start sooner with seccomp than with ptrace. Old kernels ignore this.
               "seccomp=auto",
               f"KERNEL={kernel}", f"COMMAND={scratch}/script"]


def boot(kernel: str, script: str, dtb: bytes | None = None, real_time: bool = False) -> str:
    """Run a script and return the console's text. Time is simulated unless asked otherwise."""
    with command_line(kernel, script, dtb) as command, tempfile.TemporaryFile("a+b") as console:
        command += ["con0=null,fd:1", "loglevel=5"]
        command += [] if real_time else ["time-travel=inf-cpu"]
        # UML signals its whole process group as it ends.
        subprocess.run(["timeout", "-s", "KILL", "900", *command], start_new_session=True,
                       stdin=subprocess.DEVNULL, stdout=console, stderr=console)
        console.seek(0)
        return console.read().decode(errors="replace").replace("\r", "")


def succeeded(console: str) -> bool:
    """Whether the script returned 0 and the kernel reported nothing."""
    return "guest: exit 0\n" in console and not KERNEL_REPORT.search(console)
