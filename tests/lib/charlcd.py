# SPDX-License-Identifier: GPL-2.0-only
"""Gives Debian's headers a charlcd, which Debian's kernels lack. A test may change it first."""

import shutil
import subprocess
from pathlib import Path

from uml import TOP

# Commands for sed, each with a change that a future kernel could make
NEW_MEMBER = r"s/^struct charlcd_ops {/& int (*reset)(struct charlcd *lcd);/"
RENAMED_EXPORT = "s/charlcd_free/charlcd_destroy/g"
NAMESPACE = r"s/EXPORT_SYMBOL_GPL(\(.*\))/EXPORT_SYMBOL_NS_GPL(\1, CHARLCD)/"


def write_source(directory: Path) -> None:
    """Put the test kernel's charlcd into a new directory, as a kernel module of its own."""
    directory.mkdir()
    (directory / "Kbuild").write_text("obj-m := charlcd.o\n")
    kernel = subprocess.check_output([TOP / "tests/kernel/build", "6.12"], text=True).strip()
    for file in Path(kernel).glob("source/drivers/auxdisplay/charlcd.[ch]"):
        shutil.copy(file, directory)


def add_script(directory: str | Path, headers: str | Path, change: str) -> str:
    """A shell script that changes and builds that source, and adds the result to the headers."""
    return f"""sed -i '{change}' {directory}/charlcd.[ch]
        make -s -C {headers} M={directory} CC=gcc-12 KCFLAGS=-g0 CONFIG_DEBUG_INFO_BTF_MODULES=
        cat {directory}/Module.symvers >>{headers}/Module.symvers
        echo CONFIG_CHARLCD=m >>{headers}/include/config/auto.conf
        echo '#define CONFIG_CHARLCD_MODULE 1' >>{headers}/include/generated/autoconf.h"""
