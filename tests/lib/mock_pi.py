# SPDX-License-Identifier: GPL-2.0-only
"""A Raspberry Pi in a mock root, on which nhd-lcd-check runs."""

import os
import re
import shutil
import subprocess
import time
from pathlib import Path

from busybox import applets
from mock_root import TREE, MockRoot

RELEASE = "6.12.25+rpt-rpi-v8"
MODULES = f"lib/modules/{RELEASE}"
CONFIG = "boot/firmware/config.txt"
STOCK = "dtparam=audio=on\ndtoverlay=vc4-kms-v3d\n[cm4]\notg_mode=1\n[all]\n"
CMDLINE = "console=serial0,115200 console=tty1 rootwait\n"
I2C, SPI, UART = (f"dtoverlay=nhd-lcd-{bus}" for bus in ("i2c", "spi", "uart"))
WELL = "The display is /dev/ttyLCD0. To test it, run: sudo nhd-lcd-check ttyLCD0"
# For each bus of a Pi 4: the controller and its compatible
BUSES = {
    "i2c0": ("i2c@7e205000", "brcm,bcm2711-i2c"),
    "i2c1": ("i2c@7e804000", "brcm,bcm2711-i2c"),
    "spi0": ("spi@7e204000", "brcm,bcm2835-spi"),
    "spi1": ("spi@7e215080", "brcm,bcm2835-aux-spi"),
    "uart0": ("serial@7e201000", "arm,pl011\0arm,primecell"),
    "uart1": ("serial@7e215040", "brcm,bcm2835-aux-uart"),
}


class Pi(MockRoot):
    """A Pi 4 that has the driver installed, and booted an hour ago with no line for it.

    With `busybox`, the shell and every other program that is not mocked are BusyBox's.
    """

    def __init__(self, path: Path, installed: Path, busybox: bool = False) -> None:
        super().__init__(path / "root")
        self.programs = str(applets(path / "busybox")) if busybox else os.defpath
        self.installed, self.booted = installed, int(time.time()) - 3600
        self.edited: dict[Path, int] = {}
        self.output = ""
        self.kernel(RELEASE, "aarch64", "arm64")
        self.packages("linux-image-rpi-v8 arm64 1:6.12")
        self.write(f"{MODULES}/build/Makefile")
        self.modules("nhd-lcd", "nhd-lcd-i2c", "nhd-lcd-spi", "nhd-lcd-serdev")
        self.board("4 Model B")
        self.write(f"{TREE}/compatible", "raspberrypi,4-model-b\0brcm,bcm2711\0")
        self.write(f"{TREE}/__symbols__/i2c_arm", "/soc/i2c@7e804000\0")
        self.write("proc/stat", f"cpu 1 2 3\nbtime {self.booted}\n")
        self.write("boot/firmware/cmdline.txt", "console=tty1 rootwait\n")
        shutil.copytree(installed / "usr/share/nhd-lcd/overlays",
                        self.path / "boot/firmware/overlays")
        self.config()
        self.says("vclog")
        self.says("dmesg")
        self.user("pi dialout", "pi dialout")
        self.permissions("dialout", 660)
        for program in "dkms", "make", "gcc", "dtc":
            self.program(program, "exit 1")

    def board(self, name: str) -> None:
        self.write(f"{TREE}/model", f"Raspberry Pi {name} Rev 1.4\0")

    def become_a_pc(self) -> None:
        self.remove("boot")
        self.remove(TREE)

    def modules(self, *names: str) -> None:
        self.write(f"{MODULES}/modules.dep", "".join(f"updates/dkms/{n}.ko.xz:\n" for n in names))

    def config(self, *lines: str) -> None:
        """The stock file and then these lines, with no final newline."""
        self.write(CONFIG, STOCK + "\n".join(lines))

    def says(self, program: str, *lines: str) -> None:
        log = self.write(f"{program}.log", "".join(f"007450.713: {line}\n" for line in lines))
        self.program(program, f"cat {log}")

    def user(self, groups: str, at_login: str) -> None:
        self.program("id", f'case $* in -u) echo 1000;; -un) echo pi;; -nG) echo {at_login};; '
                           f'*) echo {groups};; esac')

    def permissions(self, group: str, mode: int) -> None:
        """Those of the display's terminal."""
        self.program("stat", f'case $* in *%G*) echo {group};; *%a*) echo {mode};; '
                             f'*) PATH={self.programs} exec stat "$@";; esac')

    def usb_adapter(self, port: str, product: str) -> None:
        usb = f"sys/devices/usb1/{port}-socket"
        device = f"{usb}/interface" + f"/{port}" * ("USB" in port)
        self.write(f"{usb}/product", product + "\n")
        self.write(f"{device}/uevent")
        self.link(f"sys/class/tty/{port}/device", device)

    def link(self, name: str, target: str) -> None:
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        (self.path / name).symlink_to(self.path / target)

    def remove(self, name: str) -> None:
        subprocess.run(["rm", "-r", self.path / name], check=True)

    def display(self, bus: str, upto: str, address: str = "") -> None:
        """Bring a display as far as its "node", "device", "module" or "tty"."""
        controller, compatible = BUSES[bus]
        kind, number = bus[:-1], bus[-1]
        node, device = {
            "i2c": (f"lcd@{address or 28}", f"i2c/devices/{number}-00{address or 28}"),
            "spi": (f"lcd@{address or 0}", f"spi/devices/spi{number}.{address or 0}"),
            "uart": ("lcd", "serial/devices/serial0-0")}[kind]
        steps = range(["node", "device", "module", "tty"].index(upto) + 1)
        self.write(f"{TREE}/aliases/{bus}", f"/soc/{controller}\0")
        self.write(f"{TREE}/soc/{controller}/compatible", f"{compatible}\0")
        node = f"{TREE}/soc/{controller}/{node}"
        self.write(f"{node}/compatible", "newhaven,nhd-0420d3z\0")
        if kind != "uart":
            self.write(f"{node}/reg", "\0\0\0\x28")
        device = f"sys/bus/{device}"
        driver = f"{device.split('/devices')[0]}/drivers/nhd-lcd-{kind.replace('uart', 'serdev')}"
        if 1 in steps:
            self.write(f"{device}/modalias", "of:NlcdT(null)Cnewhaven,nhd-0420d3z\n")
            self.link(f"{device}/of_node", node)
        if 2 in steps:
            self.write(f"{driver}/bind")
        if 3 in steps:
            self.link(f"{device}/driver", driver)
            count = len(list(self.path.glob("sys/class/tty/ttyLCD*")))
            self.link(f"sys/class/tty/ttyLCD{count}/device", device)
            for file in f"ttyLCD{count}", f"lcd{count}/row0":
                self.link(f"dev/{file}", "/dev/null")

    def check(self, *arguments: str, **variables: str) -> tuple[int, str]:
        """The status, and the output with single spaces. No file may change."""
        for file in self.path.glob("boot/**/*"):
            os.utime(file, (self.edited.get(file, self.booted - 3600),) * 2)
        before = self.files()
        status, self.output = self.run("sh", self.installed / "usr/bin/nhd-lcd-check", *arguments,
                                       PATH=f"{self.path}/bin:{self.programs}", **variables)
        assert self.files() == before
        assert not re.search(r"\bsed\b", self.output), "the check must not generate edits"
        assert not re.search(r"^(awk|find|grep|od|stat|tr|xargs|/\S+): ", self.output, re.M), \
            self.output
        return status, " ".join(self.output.split())

    def finds(self, *words: str, **variables: str) -> str:
        """The output, which must have exactly one problem, and these words."""
        status, output = self.check(**variables)
        assert status == 1 and output.startswith("Problem: "), output
        assert output.count("Problem: ") == output.count("Fix: ") == 1, output
        assert [word for word in words if word not in output] == [], output
        return output

    @property
    def commands(self) -> list[str]:
        """The commands in the last output."""
        return re.findall(r"^    (.*sudo .*)", self.output, re.M)

    def is_well(self, *buses: str) -> None:
        """The check asks only for a reboot, and has no complaint once the displays are there."""
        self.edited = dict.fromkeys(self.path.glob("boot/**/config.txt"), self.booted + 600)
        self.finds("config.txt has changed since the last boot. Fix: Reboot.")
        self.edited = {}
        for bus in buses:
            self.display(bus, "tty")
        status, output = self.check()
        assert status == 0 and output.endswith(WELL) and "Problem" not in output, output
