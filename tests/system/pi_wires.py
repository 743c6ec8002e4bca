# SPDX-License-Identifier: GPL-2.0-only
"""What leaves a BCM2835, from QEMU's trace of the writes to its registers."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

# The registers, by their names in "BCM2835 ARM Peripherals"
GPSET0, GPCLR0, CE0 = 0x20001c, 0x200028, 1 << 8
UART_DR, UART_IBRD, UART_FBRD, UART_LCRH, UART_CR = 0x201000, 0x201024, 0x201028, 0x20102c, 0x201030
SPI_CS, SPI_FIFO, SPI_CLK = 0x204000, 0x204004, 0x204008
MU_IO, MU_IER, MU_LCR, DLAB = 0x215040, 0x215044, 0x21504c, 0x80
BSC1_DIV = 0x804014

EVENT = re.compile(r"addr 0x3f(\w{6}) value (\w+)|i2c_send send\(addr:0x28\) data:(\w+)")


def sent(trace: Path, core_hz: int, uart_hz: int) -> Iterator[tuple[str, int, float]]:
    """Each byte's controller, value and bit rate. The rate is 0 if the format is wrong."""
    last: dict[int, int] = defaultdict(int)
    latch = {MU_IO: 0, MU_IER: 0}
    selected = False

    for register, written, acknowledged in EVENT.findall(trace.read_text()):
        if acknowledged:
            yield "i2c", int(acknowledged, 16), core_hz / last[BSC1_DIV]
            continue

        address, value = int(register, 16), int(written, 16)
        last[address] = value
        if address in (GPSET0, GPCLR0) and value & CE0:
            selected = address == GPCLR0
        elif address == SPI_FIFO:
            # Mode 3, and a chip select for each byte
            good, selected = selected and last[SPI_CS] & 0x0c == 0x0c, False
            yield "spi", value, good * core_hz / (last[SPI_CLK] or 65536)
        elif address == UART_DR:
            # 8N1, and no waiting for CTS
            good = last[UART_LCRH] & 0x6a == 0x60 and not last[UART_CR] & 0x8000
            yield "uart0", value, good * uart_hz / 16 / (last[UART_IBRD] + last[UART_FBRD] / 64)
        elif address in latch and last[MU_LCR] & DLAB:
            # QEMU has no such latch, and would pass the divisor on as text.
            latch[address] = value
        elif address == MU_IO:
            good = last[MU_LCR] & 0x0f == 0x03
            yield "uart1", value, good * core_hz / 8 / (latch[MU_IER] << 8 | latch[MU_IO])


def between_looks(trace: Path, console: str, controller: str) -> list[list[tuple[int, float]]]:
    """What `controller` sent before each "look" of pi.sh, which goes out on another."""
    [clocks] = re.findall(r"clocks (\d+) (\d+)", console)
    parts: list[list[tuple[int, float]]] = [[]]
    for source, byte, rate in sent(trace, *map(int, clocks)):
        if source == controller:
            parts[-1].append((byte, rate))
        elif byte == 0x1e:
            parts.append([])
    return parts[:-1]
