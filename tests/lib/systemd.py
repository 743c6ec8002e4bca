# SPDX-License-Identifier: GPL-2.0-only
"""Boots this machine's systemd and udevd inside a guest, as a PID namespace's first process.

This systemd sees only the units and udev rules that it needs to start, so that nothing
else runs. The enabled units and /var/lib/systemd are kept from one boot to the next.
"""

import contextlib
import os
import re
import shutil
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from uml import TOP

STOCK = Path("/lib/systemd/system")
UNITS = Path("/run/units")
ENV = os.environ | {"SYSTEMD_UNIT_PATH": f"/etc/systemd/system:{UNITS}", "container": "test",
                    "SYSTEMD_GENERATOR_PATH": "/none"}
TARGETS = [f"{name}.target" for name in
           "sysinit basic multi-user network-online shutdown umount final exit".split()]
UDEV = ["systemd-udevd.service", "systemd-udevd-control.socket", "systemd-udevd-kernel.socket",
        "systemd-udev-trigger.service"]
SUBSYSTEMS = ["backlight", "i2c", "misc", "nhd-lcd", "platform", "serial", "spi", "tty"]
OUR_RULES = TOP / "udev/60-nhd-lcd.rules"
SYSTEMD_RULES = Path("/lib/udev/rules.d/99-systemd.rules")


def cover(directory: str) -> None:
    """Mount an empty directory over one of the machine's, until this guest powers off."""
    if os.path.isdir(directory) and not os.path.ismount(directory):
        subprocess.run(["mount", "-t", "tmpfs", "none", directory], check=True)


def from_checkout(file: Path) -> str:
    """The text of a unit or of udev rules, changed to run the scripts of this checkout."""
    return file.read_text().replace("/usr/share/nhd-lcd", f"{TOP}/scripts/helpers")


def install_rules(*files: Path) -> None:
    """Give udev these rules, and hide all the other rules of the machine."""
    rules = {file.name: from_checkout(file) for file in files}
    for directory in "/lib/udev/rules.d", "/etc/udev/rules.d":
        cover(directory)
    for name, text in rules.items():
        Path("/lib/udev/rules.d", name).write_text(text)


class Systemd:
    def __init__(self, unshare: int) -> None:
        self.namespaces = [f"--pid=/proc/{unshare}/ns/pid_for_children",
                           f"--mount=/proc/{unshare}/ns/mnt"]

    def run(self, *command: str) -> str:
        """What a command prints inside the booted system, whatever its status."""
        return subprocess.run(["nsenter", *self.namespaces, *command], text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout.strip()

    def settle(self) -> None:
        """Wait for udev's events, and then for the jobs that they have caused."""
        for _ in range(20):
            time.sleep(10)
            if not (self.run("udevadm", "settle")
                    or self.run("systemctl", "list-jobs", "--no-legend")):
                return
        raise TimeoutError(self.run("systemctl", "list-jobs"))


def install(units: list[str | Path]) -> None:
    """Make a system that has these units and few others, and that has never been booted."""
    install_rules(SYSTEMD_RULES, OUR_RULES)
    for directory in "/etc/systemd", "/var/lib/systemd":
        cover(directory)

    for leftover in UNITS, Path("/run/systemd"), Path("/run/udev"):
        shutil.rmtree(leftover, ignore_errors=True)
    (UNITS / "sysinit.target.wants").mkdir(parents=True)
    for unit in *TARGETS, *UDEV, "systemd-exit.service", *units:
        shutil.copy(STOCK / unit, UNITS)
    for name in UDEV:
        (UNITS / "sysinit.target.wants" / name).symlink_to(f"../{name}")

    # Announcing every device in the kernel would take seconds.
    trigger = UNITS / "systemd-udev-trigger.service"
    matches = "".join(f" --subsystem-match={name}" for name in SUBSYSTEMS)
    trigger.write_text(re.sub(r"udevadm trigger.*", f"udevadm trigger --action=add{matches}",
                              trigger.read_text()))


@contextlib.contextmanager
def booted(*units: str | Path, enable: tuple[str, ...] = ()) -> Iterator[Systemd]:
    """Boot, and shut down at the end. Each unit is a file, or the name of one of systemd's."""
    install(list(units))
    if enable:
        subprocess.run(["systemctl", "-q", "--root=/", "enable", *enable], env=ENV, check=True)

    unshare = subprocess.Popen(["unshare", "--pid", "--fork", "--kill-child", "--mount-proc",
                                "/lib/systemd/systemd", "--unit=multi-user.target",
                                "--show-status=no"], env=ENV)
    try:
        system = Systemd(unshare.pid)
        system.settle()
        yield system
        system.run("systemctl", "exit")
        unshare.wait(100)
    finally:
        unshare.kill()
        unshare.wait()
