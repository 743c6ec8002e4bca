# SPDX-License-Identifier: GPL-2.0-only
"""The manual's table for cron, under the real cron, for a user in the group dialout."""

import re
import shlex

import pytest

import uml
from debian import need
from recipes import FILES, PICTURES

TABLE = "/etc/cron.d/lcd"
BOARD = """{tree} / {{ i2c {{
    compatible = "sim,lcd-i2c"; {cells} clock-frequency = <50000>; sim,model = "{model}";
    lcd {{ compatible = "newhaven,{model}"; reg = <0x28>; }};
}}; }};"""


@pytest.mark.parametrize("model", ["nhd-0420d3z", "nhd-0216k3z"])
def test_the_recipe(model):
    need("cron")
    console = uml.boot("newest", f"""set -e
        python3 -c 'import user; user.start_udevd()'
        modprobe -a lcd-sim nhd-lcd-i2c
        echo 'pi:*:1000:1000::/:/bin/sh' >/run/passwd
        sed 's/^dialout:.*:/&pi,/' /etc/group >/run/group
        mount --bind /run/passwd /etc/passwd
        mount --bind /run/group /etc/group
        # None of this machine's own jobs may run.
        mount -t tmpfs -o mode=755 tmpfs /etc/cron.d
        mount -t tmpfs -o mode=755 tmpfs /var/spool
        mount --bind /dev/null /etc/crontab
        printf %s {shlex.quote(FILES[TABLE])} >{TABLE}
        date -s 12:33:50
        # cron needs to write in /tmp, where the checkout may be.
        unshare --mount sh -c 'mount -t tmpfs tmpfs /tmp && env -i /usr/sbin/cron'
        sleep 30
        python3 -m glass i2c""", uml.dtc(BOARD.format(tree=uml.EMPTY_TREE, cells=uml.CELLS,
                                                      model=model)))
    assert uml.succeeded(console) and "lost 0\n" in console, console
    rows = re.findall(r"^\|(.*?) *\|$", console, re.M)
    assert "\n".join(rows).rstrip() == PICTURES[TABLE]
