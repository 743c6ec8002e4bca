# SPDX-License-Identifier: GPL-2.0-only
"""What the core exports, and what serdev.c takes for granted about the test kernel."""

import os
import re

from uml import TOP

BUILD = TOP / "build" / os.environ["KERNEL"]


def test_the_cores_exports_have_a_namespace():
    exports = [line.split("\t") for line in (BUILD / "src/Module.symvers").read_text().splitlines()]
    assert {export[-1] for export in exports if export[2].endswith("nhd-lcd")} == {"NHD_LCD"}


def test_serdev_ttyports_private_data_begins_with_the_tty_port():
    source = (BUILD / "kernel/source/drivers/tty/serdev/serdev-ttyport.c").read_text()
    for fact in [r"struct serport {\s*struct tty_port \*port;",
                 r"serdev_controller_alloc\(.*sizeof\(struct serport\)\)",
                 r"serport = serdev_controller_get_drvdata\(ctrl\);", r"serport->port = port;",
                 r"port->client_data = ctrl;", r"\.write_buf = ttyport_write_buf,"]:
        assert re.search(fact, source), fact
