# SPDX-License-Identifier: GPL-2.0-only
"""libvterm, a terminal emulator written elsewhere, as the tty's oracle."""

import ctypes
from ctypes import byref, c_int, c_size_t, c_uint32, c_void_p

lib = ctypes.CDLL("libvterm.so.0")
for function in lib.vterm_new, lib.vterm_obtain_screen, lib.vterm_obtain_state:
    function.restype = c_void_p


class Position(ctypes.Structure):
    _fields_ = [("row", c_int), ("column", c_int)]


class Terminal:
    def __init__(self, columns: int, rows: int) -> None:
        self.size = columns, rows
        self.vt = c_void_p(lib.vterm_new(rows, columns))
        lib.vterm_set_utf8(self.vt, 1)
        self.screen = c_void_p(lib.vterm_obtain_screen(self.vt))
        lib.vterm_screen_reset(self.screen, 1)

    def write(self, data: bytes) -> None:
        lib.vterm_input_write(self.vt, data, c_size_t(len(data)))

    @property
    def position(self) -> list[int]:
        at = Position()
        lib.vterm_state_get_cursorpos(c_void_p(lib.vterm_obtain_state(self.vt)), byref(at))
        return [at.column, at.row]

    @property
    def rows(self) -> list[str]:
        # A cell starts with its characters, and is smaller than this.
        cell = (c_uint32 * 32)()

        def character(x: int, y: int) -> str:
            lib.vterm_screen_get_cell(self.screen, Position(y, x), cell)
            return chr(cell[0] or 32)

        columns, rows = self.size
        return ["".join(character(x, y) for x in range(columns)) for y in range(rows)]
