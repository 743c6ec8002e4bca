# SPDX-License-Identifier: GPL-2.0-only
"""What the core exports, and what serdev.c takes for granted about the test kernel."""

import os
import re

from uml import TOP

BUILD = TOP / "build" / os.environ["KERNEL"]


def test_the_cores_exports_have_a_namespace():
    exports = [line.split("\t") for line in (BUILD / "src/Module.symvers").read_text().splitlines()]
    assert {export[-1] for export in exports if export[2].endswith("nhd-lcd")} == {"NHD_LCD"}
