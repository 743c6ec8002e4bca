# SPDX-License-Identifier: GPL-2.0-only
"""The driver's declaration of charlcd is the test kernel's own."""

import os
import re
import subprocess

from uml import TOP

KERNEL = TOP / "build" / os.environ["KERNEL"] / "kernel"


def declarations(header):
    """Each declaration, without comments, spaces and what C lets one leave out."""
    text = subprocess.check_output(["cpp", "-P", header], text=True)
    text = re.sub(r"\s+|,(?=\s*})", "", text.replace(" = 0", ""))
    # The header explains why either form will do.
    text = text.replace("charlcd_alloc(void)", "charlcd_alloc(unsignedintdrvdata_size)")
    return set(re.findall(r"[^{;]*(?:{(?:[^{}]|{[^{}]*})*})?;", text))


def test_same_declarations():
    ours = declarations(TOP / "drivers/auxdisplay/nhd-lcd/user/charlcd-abi.h")
    assert len(ours) == 9
    assert ours <= declarations(KERNEL / "source/drivers/auxdisplay/charlcd.h")


def test_the_known_checksum(tmp_path):
    """The test kernels have no checksums, so build the kernel's own genksyms and ask it."""
    source = KERNEL / "source"
    [export] = re.findall(r'"(\w*EXPORT_SYMBOL)"',
                          (source / "scripts/genksyms/keywords.c").read_text())
    checksums = subprocess.check_output(f"""
        cp {source}/scripts/genksyms/* .
        bison -d -t -o parse.tab.c parse.y 2>/dev/null; flex -o lex.lex.c lex.l
        gcc -I. -I{source}/scripts/include -o genksyms genksyms.c parse.tab.c lex.lex.c
        echo '{export}(charlcd_register);' |
            cpp -include {source}/drivers/auxdisplay/charlcd.h |
            ./genksyms""", shell=True, cwd=tmp_path, text=True)
    [checksum] = re.findall(r"0x\w{8}", checksums)
    assert f"nhd-lcd-charlcd-checksum := {checksum}\n" in (TOP / "Kbuild").read_text()
