# SPDX-License-Identifier: GPL-2.0-only
"""charlcd's controls and escapes, on /dev/lcd and, for ESC[L, on the tty."""

import time

import pytest

from board import ESC, put

FULL = "0123456789abcdefghij"
ARROW = bytes([4, 14, 21, 4, 4, 4, 4, 0])


@pytest.fixture(params=["lcd", "tty"])
def node(request, lcd):
    return lcd.tty if request.param == "tty" else "/dev/lcd"


@pytest.mark.parametrize("data, text", [
    ("junk\fnew", "new"), ("junk\x1b[2Jnew", "new"), ("jello\nx\x1b[HH", "Hello\nx"),
    ("jello\rH", "Hello"), ("abc\b\b", "a"), ("\ba", "a"), (FULL + "\b", FULL[:-1]),
    ("a\tb", "a b"), ("long row\rab\nc", "ab\nc"), ("1\n2\n3\n4\n5", "5\n2\n3\n4"),
    (FULL + "cut off", FULL), (f"{FULL}{ESC}kmore", FULL), (f"{FULL}{ESC}y1;more", FULL),
    (f"{FULL}{ESC}r{ESC}r{ESC}l!", FULL[:-1] + "!")])
def test_controls(lcd, data, text):
    assert lcd.show(data).text == text


@pytest.mark.parametrize("line", [
    "IP 192.0.2.7", FULL, FULL + "cut off", "a b  ", " ", "café", "abc\b", "long row\rab", "x\r",
    f"ab{ESC}k", f"{FULL}{ESC}k", f"{ESC}x5;ab", ""])
def test_cr_lf_shows_as_lf(lcd, line):
    def after(end):
        return lcd.show("\f" + ("#" * 20 + "\n") * 4 + f"{line}{end}host pi{end}{end}").rows

    assert after("\r\n") == after("\n")
    assert after("\r\n")[1:] == ["host pi".ljust(20), " " * 20, "#" * 20]


@pytest.mark.parametrize("data, text", [
    (f"text\r{ESC}k", ""), ("text\r \n", ""), ("text\r  x", "  xt"), ("text\x1b[H\n", ""),
    (f"text{ESC}x0y1;{ESC}y0;\n", ""), ("text\r\r\n", "text"), ("a\n\n\n\n\r\n", "")])
def test_what_only_looks_like_cr_lf(lcd, data, text):
    assert lcd.show(data).text == text


@pytest.mark.parametrize("data, seen", [
    (f"{ESC}x3y2;a{ESC}x001;b{ESC}y0;c", dict(text="  c\n\n b a")),
    (f"a{ESC}x;b{ESC}xy1;c", dict(text="abc")),
    (f"abcdef{ESC}x2;{ESC}kX", dict(text="abX")),
    (f"{FULL}{ESC}k", dict(text=FULL)),
    (f"ab{ESC}l{ESC}l{ESC}lc{ESC}r{ESC}rd", dict(text="cb d")),
    (f"ab{ESC}R{ESC}R{ESC}L", dict(text=" ab")),
    (f"ab{ESC}L", dict(text="b\n\n" + " " * 19 + "a")),
    (f"ab{ESC}R\fcd", dict(text="cd")),
    (f"ab{ESC}C", dict(cursor=1, blink=0, position=[2, 0])),
    (f"{FULL}{ESC}B", dict(cursor=0, blink=1, position=[19, 0])),
    (f"{ESC}C{ESC}B{ESC}c{ESC}b", dict(cursor=0, blink=0)),
    (f"{ESC}C{ESC}x13y3;", dict(position=[13, 3])),
    (f"{ESC}C{ESC}x14y3;", dict(position=[14, 3])),
    (f"ab{ESC}d", dict(text="", display=0)),
    (f"{ESC}-", dict(brightness=1)),
    (f"ab\ncd{ESC}d{ESC}R{ESC}Ie", dict(text="e", cursor=1, blink=1, brightness=8)),
    (f"a{ESC}F{ESC}nb{ESC}f{ESC}N\r\x1b[H{ESC}y1;c", dict(text="ab\nc"))])
def test_escapes(lcd, node, data, seen):
    glass = lcd.show(data, node)
    assert {key: getattr(glass, key) for key in seen} == seen


def test_display_on_keeps_the_cursor(lcd, node):
    lcd.show(f"ab{ESC}C{ESC}B{ESC}d", node)
    glass = lcd.show(f"{ESC}D", node)
    assert (glass.text, glass.cursor, glass.blink) == ("ab", 1, 1)


def test_flash(lcd, node):
    assert lcd.show(f"{ESC}-", node).brightness == 1
    assert lcd.show(f"{ESC}*", node).brightness == 8
    time.sleep(3)
    assert lcd.now().brightness == 8
    time.sleep(1.5)
    assert lcd.now().brightness == 1


def test_eight_glyphs(lcd, node):
    glyphs = [bytes([n + 1]) + ARROW[1:] for n in range(8)]
    glass = lcd.show("a" + "".join(f"{ESC}G{n}{glyph.hex()};{chr(n)}"
                                   for n, glyph in enumerate(glyphs)) + "b", node)
    assert glass.glyphs == glyphs and glass.codes[0][:10] == b"a\0\1\2\3\4\5\6\7b"

    glass = lcd.show(f"{ESC}G7FEfe;{ESC}G8{ARROW.hex()};", node)
    assert glass.glyphs == glyphs[:7] + [b"\x1e\x1e" + ARROW[2:]]


@pytest.mark.parametrize("charset", ["utf-8", "latin1", "raw"])
def test_the_prefix_in_text_is_no_command(lcd, node, charset):
    lcd.set("charset", charset)
    glass = lcd.show(b"\xfeb\x54\xfea\x01\xfeQ!", node)
    prefix = "þ" if charset == "latin1" else " "
    assert glass.text.replace("\ufffd", "") == "_bT_a_Q!".replace("_", prefix)
    assert (glass.address, glass.baud) == (0x28, 9600)


@pytest.mark.parametrize("where", ["x20", "x21", "x255", "x4294967296", "y4", "y255", "y256",
                                   "x99y99", "y18446744073709551615"])
def test_coordinates_off_the_screen(lcd, where):
    lcd.show(f"{ESC}Ckeep\nthis")
    assert lcd.show(f"{ESC}x0y3;{ESC}{where};textë{ESC}k{ESC}r\b").text == "keep\nthis"
    assert lcd.show("\x1b[HK").text == "Keep\nthis"


def test_a_writer_does_not_wait_for_the_wire(plug):
    lcd = plug("uart", speed=300)
    start = time.monotonic()
    for node in "/dev/lcd", lcd.tty:
        put(node, "".join(f"line {n}\n" for n in range(5000)))
    assert time.monotonic() - start < 0.01
    assert lcd.glass().text == "line 4996\nline 4997\nline 4998\nline 4999"


def test_the_last_message_arrives_before_unbind(plug, bus):
    lcd = plug(bus)
    put("/dev/lcd", "\fgoodbye\nfor now")
    lcd.unbind()
    assert lcd.now().text == "goodbye\nfor now"
