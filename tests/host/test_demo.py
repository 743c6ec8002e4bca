# SPDX-License-Identifier: GPL-2.0-only
"""The demo, with a terminal and without."""

import fcntl
import os
import re
import select
import struct
import subprocess
import termios
import time

from uml import TOP
from vterm import Terminal

DEMO = TOP / "tests/demo/demo"


def test_the_tour():
    output = subprocess.check_output(DEMO, text=True)
    assert "│Hello               │" in output and "│net ▁▂▃▅▇█▅▂        │" in output
    # The title has moved on, and the row below has the time.
    [title] = re.findall(r"│(.{20})│.*\n│\d\d:\d\d:\d\d {12}│", output)[-1:]
    assert "│Shine On You Crazy D│" in output and title in "hine On You Crazy Diamond (Parts I-V)"


def test_the_shell():
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    modes, terminal = termios.tcgetattr(theirs), Terminal(80, 24)
    demo = subprocess.Popen(DEMO, stdin=theirs, stdout=theirs, env={**os.environ, "TERM": "xterm"})

    def wait_until(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, terminal.rows
            if select.select([ours], [], [], 0.1)[0]:
                terminal.write(os.read(ours, 4096))

    wait_until(lambda: any(row.startswith("demo#") for row in terminal.rows))
    os.write(ours, b"echo hi > /dev/lcd\r")
    wait_until(lambda: terminal.rows[1].startswith("│hi   "))
    os.write(ours, b"exit\r")
    wait_until(lambda: demo.poll() is not None)
    assert demo.returncode == 0 and termios.tcgetattr(theirs) == modes
