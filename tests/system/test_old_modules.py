# SPDX-License-Identifier: GPL-2.0-only
"""After an upgrade and before the reboot, the new scripts meet an earlier release's modules."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

import uml
from throwaway import run

KERNEL = "newest"


@pytest.mark.parametrize("version, commit", [("1.2.0", "53ee879"), ("1.3.0", "7c0eb3d")])
def test_a_kept_display_returns(version, commit):
    run(uml.TOP / "tests/kernel/modules", KERNEL)
    build = uml.TOP / "build" / KERNEL
    # The guest sees the checkout, but perhaps not this machine's temporary directory.
    with tempfile.TemporaryDirectory(dir=uml.TOP / "build") as scratch:
        subprocess.run(f"git -C {uml.TOP} archive {commit} Kbuild drivers | tar -x", shell=True,
                       check=True, cwd=scratch)
        run("env", "-u", "MAKEFLAGS", "make", "-s", f"-j{os.cpu_count()}", "-C", build / "kernel",
            "ARCH=um", f"M={scratch}", "modules")
        root = shutil.copytree(build / "root", Path(scratch, "root"))
        [modules] = root.glob("lib/modules/*")
        for module in Path(scratch, "drivers").rglob("*.ko"):
            shutil.copy(module, modules)
        run("/sbin/depmod", "-b", root, modules.name)

        console = uml.boot(KERNEL, f"""export MODPROBE_OPTIONS="-d {root}"
            PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 python3 -m pytest -q --color=no -p no:cacheprovider \\
                --confcutdir=tests tests/guest/services/test_keep.py::test_keeping_and_replugging &&
                echo loaded $(cat /sys/module/nhd_lcd_port/version)""")
    assert uml.succeeded(console) and f"loaded {version}\n" in console, console
