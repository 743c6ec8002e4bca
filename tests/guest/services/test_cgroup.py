# SPDX-License-Identifier: GPL-2.0-only
"""The memory of an open device file counts against the program that has opened it."""

import os
import subprocess
import time
from pathlib import Path

from board import put


def test_the_openers_cgroup_pays_for_the_buffer_for_reading(lcd, tmp_path):
    lcd.show("old", lcd.row(0))
    subprocess.run(["mount", "-t", "cgroup2", "none", tmp_path], check=True)
    put(tmp_path / "cgroup.subtree_control", "+memory")
    (tmp_path / "opener").mkdir()
    put(tmp_path / "opener/cgroup.procs", "0")

    def charged():
        lines = Path(tmp_path, "opener/memory.stat").read_text().splitlines()
        return int(dict(map(str.split, lines))["slab"])

    files = [os.open(lcd.row(0), os.O_RDONLY) for _ in range(200)]
    time.sleep(5)
    before = charged()
    assert {os.read(file, 100) for file in files} == {b"old\n"}
    time.sleep(5)
    after = charged()
    for file in files:
        os.close(file)
    put(tmp_path / "cgroup.procs", "0")
    subprocess.run(["umount", tmp_path], check=True)
    # A buffer has room for three parts of 2,560 bytes.
    assert after - before > len(files) * 3 * 2560
