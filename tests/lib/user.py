# SPDX-License-Identifier: GPL-2.0-only
"""An ordinary user in the group dialout, under the real udevd and this project's rules."""

import os
import signal
import subprocess
import tempfile
import termios
import time
from pathlib import Path
from typing import Any

from systemd import OUR_RULES, install_rules

NOBODY = 65534


def start_udevd(**options: Any) -> "subprocess.Popen[bytes]":
    """Displays that are plugged in from now on get their permissions."""
    install_rules(OUR_RULES)
    udevd = subprocess.Popen(["/lib/systemd/systemd-udevd"], **options)
    time.sleep(1)
    return udevd


def allow_sudo() -> None:
    sudoers = Path("/run/sudoers")
    sudoers.write_text("Defaults !fqdn, !use_pty, !syslog, !pam_session\n"
                       "nobody ALL=(ALL) NOPASSWD: ALL\n")
    sudoers.chmod(0o440)
    subprocess.run(["mount", "--bind", sudoers, "/etc/sudoers"], check=True)


def open_terminal() -> tuple[int, int]:
    """A login terminal of 80x24: the end for the keyboard, and the end for the program."""
    if not os.path.ismount("/dev/pts"):
        Path("/dev/pts").mkdir(exist_ok=True)
        subprocess.run("mount -t devpts devpts /dev/pts".split(), check=True)
    ours, login = os.openpty()
    termios.tcsetwinsize(login, (24, 80))
    return ours, login


class User:
    """Runs programs in a home directory of its own."""

    def __init__(self, group: str = "dialout") -> None:
        self.home = Path(tempfile.mkdtemp())
        os.chown(self.home, NOBODY, NOBODY)
        self.group = group
        self.started: list[subprocess.Popen[bytes]] = []

    def start(self, *command: str, **options: Any) -> "subprocess.Popen[bytes]":
        env = {"PATH": "/usr/bin:/bin", "HOME": str(self.home), "TZ": "UTC"}
        self.started.append(subprocess.Popen(
            command, user=NOBODY, group=NOBODY, extra_groups=[self.group], cwd=self.home,
            env=env | options.pop("env", {}), start_new_session=True, **options))
        return self.started[-1]

    def run(self, script: str) -> str:
        """What a shell script prints. The script must succeed."""
        process = self.start("sh", "-ec", script, stdout=subprocess.PIPE,
                             env={"LANG": "C.UTF-8", "TERM": "vt100"})
        output = process.communicate()[0]
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, script)
        return output.decode()

    def stop(self) -> None:
        """End whatever is still running."""
        for process in self.started:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
