# SPDX-License-Identifier: GPL-2.0-only
"""Keeps a wire busy, and sees what that costs."""

import random
import string
import time
from pathlib import Path

from board import ESC, Display, put


def repaint(lcd: Display, count: int, pause: float) -> None:
    """Every cell changes each time. Each fourth frame follows slow commands."""
    rng = random.Random(count)
    for n in range(count):
        letters = string.ascii_lowercase if n % 2 else string.ascii_uppercase
        rows = ["".join(rng.choices(letters, k=20)) for _ in range(4)]
        slow = f"{ESC}G0{n % 32:02x};{ESC}{'Cc'[n % 8 // 4]}{ESC}{'-+'[n % 8 // 4]}" * (n % 4 == 0)
        put("/dev/lcd", slow + "\x1b[H" + "\n".join(rows))
        time.sleep(pause)
        glass = lcd.now()
        assert (glass.rows, glass.lost) == (rows, 0), n


def hazardous(seed: int, modes: str) -> tuple[str, str]:
    """A screen, and an update that puts a and b, as letters and addresses, after commands."""
    rng = random.Random(seed)

    def edits(count: int) -> str:
        return "".join(rng.choice([
            f"{ESC}x{rng.choice([12, 13, 14])}y3;{rng.choice('ab')}",
            f"{ESC}x{rng.randrange(20)}y{rng.randrange(4)};{rng.choice('abé')}",
            rng.choice("ab"), ESC + rng.choice(modes), f"{ESC}G{seed % 8}61fe62fe;\0",
        ]) for _ in range(count))

    start = f"\f{ESC}c{ESC}b{ESC}+{ESC}G{seed % 8}00000000;"
    if seed % 3 == 0:
        return start + "0123456789xxxxxxxxxx\n" * 4, "\f" + rng.choice("ab") + edits(4)
    return start + edits(4) + ESC + rng.choice(modes), rng.choice("ab") + edits(8)


def uninterruptible() -> list[str]:
    """The tasks that count in the load average though they sleep."""
    stats = [stat.read_text() for stat in Path("/proc").glob("[0-9]*/stat")]
    assert any("kworker" in stat for stat in stats)
    return [stat for stat in stats if stat.rpartition(") ")[2].startswith("D")]
