# SPDX-License-Identifier: GPL-2.0-only
"""The manual's table for cron, under the real cron."""

import os
import re
import shlex

import uml
from debian import need
from recipes import FILES, PICTURES

TABLE = "/etc/cron.d/lcd"
BOARD = f"""{uml.EMPTY_TREE} / {{ i2c {{
    compatible = "sim,lcd-i2c"; {uml.CELLS} clock-frequency = <50000>;
    lcd {{ compatible = "newhaven,nhd-0420d3z"; reg = <0x28>; }};
}}; }};"""


def test_the_recipe():
    need("cron")
    console = uml.boot(os.environ["KERNEL"], f"""set -e
        modprobe -a lcd-sim nhd-lcd-i2c
        # None of this machine's own jobs may run.
        mount -t tmpfs -o mode=755 tmpfs /etc/cron.d
        mount -t tmpfs -o mode=755 tmpfs /var/spool
        mount --bind /dev/null /etc/crontab
        printf %s {shlex.quote(FILES[TABLE])} >{TABLE}
        date -s 12:33:50
        # It needs to write in /tmp, where the checkout may be.
        unshare --mount sh -c 'mount -t tmpfs tmpfs /tmp && env -i /usr/sbin/cron'
        sleep 30
        python3 -m glass i2c""", uml.dtc(BOARD))
    assert uml.succeeded(console) and "lost 0\n" in console, console
    rows = re.findall(r"^\|(.*?) *\|$", console, re.M)
    assert "\n".join(rows).rstrip() == PICTURES[TABLE]
