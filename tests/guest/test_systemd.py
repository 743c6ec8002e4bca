# SPDX-License-Identifier: GPL-2.0-only
"""The unit that is shipped, under the real systemd and udevd."""

import subprocess

import systemd
from uml import TOP

UNIT = TOP / "systemd/nhd-lcd-address.service"
SLOW_NETWORK = """
[Unit]
Before=network-online.target
[Service]
Type=oneshot
RemainAfterExit=yes
ExecStart=sh -ec "sleep 5; hostname kitchen.example.org; ip link set lo up; \\
    ip address add 192.0.2.7 dev lo; ip address add 192.0.2.8 dev lo"
[Install]
WantedBy=network-online.target
"""


def test_host_name_and_address(plug, tmp_path):
    lcd = plug(model="nhd-0216k3z")
    lcd.show("what was there\nbefore the boot")
    network = tmp_path / "network.service"
    network.write_text(SLOW_NETWORK)

    with systemd.booted(UNIT, network, enable=(UNIT.name, network.name)) as system:
        assert lcd.glass().text == "kitchen\n192.0.2.7"

        # A display that comes late, on a machine with no address
        subprocess.run("ip address flush dev lo scope global".split(), check=True)
        lcd.unbind()
        system.settle()
        lcd.bind()
        system.settle()
        assert lcd.glass().text == "kitchen"
