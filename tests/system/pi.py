# SPDX-License-Identifier: GPL-2.0-only
"""A Raspberry Pi 3 in QEMU, with Debian's kernel and one of our overlays."""

import re
import shutil
import subprocess
from pathlib import Path

import initramfs
import uml
from debian import Archive, need

OVERLAYS = {"i2c": "i2c", "spi": "spi", "uart0": "uart", "uart1": "uart"}

# What Raspberry Pi's own tree has and Debian's lacks. The UART on GPIO 14 is serial0.
LABELS = """
    i2c_arm: &{/soc/i2c@7e804000} { status = "disabled"; };
    i2c0if: &{/soc/i2c@7e205000} { status = "disabled"; };
    / { i2c0mux: i2c0mux { status = "disabled"; }; };
    spi0: &{/soc/spi@7e204000} {
        cs-gpios = <&{/soc/gpio@7e200000} 8 1>, <&{/soc/gpio@7e200000} 7 1>;
        spidev0: spidev@0 { compatible = "rohm,dh2228fv"; reg = <0>; };
        spidev1: spidev@1 { compatible = "rohm,dh2228fv"; reg = <1>; };
    };
    spi1: &{/soc/spi@7e215080} { };
    uart0: &{/soc/serial@7e201000} { /delete-node/ bluetooth; };
    uart1: &{/soc/serial@7e215040} { };
    / { /delete-node/ __symbols__; chosen { /delete-property/ stdout-path; }; };
"""


def output(*command: str | Path) -> str:
    return subprocess.check_output(command, text=True)


class Pi:
    """Everything is unpacked under `home`. `modules` are built for `package`, a kernel image."""

    def __init__(self, home: Path, arm64: Archive, package: str, modules: list[Path]) -> None:
        # Debian 12's QEMU has no I2C or SPI for a Pi, but it brings the newer one's libraries.
        need("device-tree-compiler", "kmod", "qemu-system-arm", "xz-utils")
        Archive(home / "apt", "amd64", ("bookworm-backports",)).unpack(
            home / "qemu", "qemu-system-arm", "qemu-system-common")
        arm64.unpack(home / "kernel", package)
        initramfs.prepare(home / "root", arm64, Path(__file__).with_suffix(".sh"))
        self.home = home

        release = package.removeprefix("linux-image-")
        lib = home / "root/lib/modules" / release
        lib.mkdir(parents=True)
        for module in *modules, *home.glob("kernel/**/???-bcm2835.ko.xz"):
            shutil.copy(module, lib)
        subprocess.run(["xz", "-d", *lib.glob("*.xz")], check=True)
        subprocess.run(["/sbin/depmod", "-b", home / "root", release], check=True,
                       capture_output=True)

    def tree(self, controller: str, baudrate: int) -> Path:
        [debians] = self.home.glob("kernel/**/bcm2837-rpi-3-b.dtb")
        header, other = ("uart0", "uart1") if controller == "uart0" else ("uart1", "uart0")
        base, merged = self.home / "base.dtb", self.home / "merged.dtb"
        base.write_bytes(uml.dtc(
            output("dtc", "-q", "-I", "dtb", debians) + LABELS
            + f"/ {{ aliases {{ serial0 = &{header}; serial1 = &{other}; }}; }};", "-@"))

        overlay = f"build/overlays/nhd-lcd-{OVERLAYS[controller]}.dtbo"
        output("make", "-C", uml.TOP, overlay)
        output("fdtoverlay", "-i", base, "-o", merged, uml.TOP / overlay)
        if baudrate:
            # fdtoverlay knows no parameters, so do as the firmware does.
            node = output("fdtget", merged, "/__symbols__", "nhd_lcd").strip()
            output("fdtput", merged, node, "current-speed", str(baudrate))
        return merged

    def boot(self, controller: str, script: str, baudrate: int = 0) -> tuple[str, Path]:
        """Run a script, with the display on `controller`. Returns the console and QEMU's trace."""
        (self.home / "root/script").write_text(script)
        serial, port = ((["null", "stdio"], "ttyS1") if controller == "uart0"
                        else (["stdio", "null"], "ttyAMA1"))
        command: list[str | Path] = [
            "timeout", "600", self.home / "qemu/usr/bin/qemu-system-aarch64", "-M", "raspi3b",
            # Time goes by instructions, whatever this machine's load, and a sleep takes none.
            "-icount", "shift=0,sleep=off",
            "-display", "none", "-audio", "none", "-serial", serial[0], "-serial", serial[1],
            # Something has to acknowledge.
            "-device", "at24c-eeprom,bus=i2c-bus.1,address=0x28,rom-size=256",
            "-trace", "memory_region_ops_write", "-trace", "i2c_send", "-D", self.home / "trace",
            "-kernel", *self.home.glob("kernel/boot/vmlinuz-*"),
            "-initrd", initramfs.pack(self.home / "root"), "-dtb", self.tree(controller, baudrate),
            "-append", f"console={port} panic_on_warn=1 trace_event=i2c_result,spi_transfer_stop"]

        console = ""
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, text=True, errors="replace") as qemu:
            for line in qemu.stdout or ():
                console += line
                if re.search("guest: exit|end Kernel panic", line):
                    qemu.terminate()
        return console, self.home / "trace"
