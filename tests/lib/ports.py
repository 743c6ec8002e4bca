# SPDX-License-Identifier: GPL-2.0-only
"""Displays on serial ports that have no node for them in the device tree."""

import subprocess
import time
from pathlib import Path

from board import MODELS, Display, put
from uml import TOP

DRIVER = Path("/sys/bus/platform/drivers/nhd-lcd-port")
# The kernel's drivers for USB serial adapters. "adapter" stands for the first.
CHIPS = ["ch341", "cp210x", "pl2303", "ftdi_sio", "cdc_acm"]
PORTS = ["8250", "adapter"]


def attach(*arguments: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run([TOP / "scripts/nhd-lcd-attach", *map(str, arguments)], text=True,
                          capture_output=True)


class Port(Display):
    """A simulated display on one of PORTS or CHIPS, which the driver does not yet know of."""

    def __init__(self, kind: str = "adapter", model: str = "nhd-0420d3z", speed: int = 9600,
                 sim: str = "") -> None:
        self.usb = kind != "8250"
        if self.usb:
            sim += f'sim,usb = "{kind.replace("adapter", CHIPS[0])}"; sim,latency-us = <1500>;'
        super().__init__("uart", model, speed, node=None, sim=sim)
        self.request = f"{MODELS[model][0]},{model} {speed}"
        self.find()

    def find(self) -> None:
        """Learn the port's name, which takes the kernel a moment for an adapter."""
        for _ in range(100):
            for tty in Path("/sys/class/tty").glob("tty[SUA]*"):
                if f"/{self.name}/" in str(tty.readlink()):
                    self.port = Path("/dev", tty.name)
                    self.sysfs = Path("/sys/devices/platform", tty.name)
                    return
            time.sleep(0.05)
        raise TimeoutError("the port never appears")

    def forget_echo(self) -> None:
        """A program that opens the port echoes an adapter's noise to the display."""
        self.glass()
        self.control("power 0", "power 1", "zero", "forgive")

    def remove(self) -> None:
        """An adapter is pulled out before its host controller goes. The display goes last."""
        if self.usb:
            self.control("plug 0")
            time.sleep(0.05)
        super().remove()
        time.sleep(0.05)

    def bind(self) -> None:
        """Without the script, which takes a second in User-Mode Linux."""
        if not DRIVER.exists():
            subprocess.run(["modprobe", "nhd-lcd-port"], check=True)
        put(DRIVER / "attach", f"{self.port} {self.request}")

    def unbind(self) -> None:
        put(DRIVER / "detach", str(self.port))
