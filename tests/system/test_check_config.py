# SPDX-License-Identifier: GPL-2.0-only
"""nhd-lcd-check on a Raspberry Pi's config.txt: the right line, and no guess or false alarm.

The firmware's messages are those of users' logs and of dtmerge. The stock file has five lines.
"""

import subprocess

import pytest

from mock_pi import CMDLINE, CONFIG, I2C, SPI, STOCK, UART
from mock_root import TREE

README_LINE = rf"printf '\n[all]\n{I2C}\n' | sudo tee -a /{CONFIG}"


def line(number, text):
    return f"/{CONFIG}, line {number}: {text}"


def test_a_correction_below_the_first_line_is_not_blamed(pi):
    pi.config(f"{I2C},model=20x2", f"{I2C},model=16x2")
    pi.finds("same display", line(6, f"{I2C},model=20x2"), line(7, f"{I2C},model=16x2"),
             "Keep the line that is right")
    assert pi.commands == []


def test_an_unknown_model_gets_the_list_and_no_guess(pi):
    pi.config(f"{I2C},model=2x16")
    output = pi.finds('no model "2x16"', line(6, f"{I2C},model=2x16"), "16x2", "20x4")
    assert pi.commands == [] and "model=20x4" not in output


def test_the_list_of_models_has_only_names_that_the_overlay_takes(pi):
    pi.config(f"{I2C},model=nhd-0216k3z")
    names = pi.finds("no part numbers").partition("these names:")[2].partition("Then")[0].split()
    overlay = (pi.path / "boot/firmware/overlays/nhd-lcd-i2c.dtbo").read_bytes()
    assert "16x2" in names and all(f"{name}=".encode() in overlay for name in names)


def test_a_comment_stays_a_comment(pi):
    comment = f"# {I2C} is for the LCD, see README"
    pi.config(comment)
    pi.finds("no overlay line", "is a comment", line(6, comment))
    assert pi.commands == [README_LINE]


def test_a_leftover_line_beside_a_display_that_works(pi):
    pi.config(SPI, I2C)
    pi.display("spi0", "tty")
    pi.display("i2c1", "module")
    pi.says("dmesg", "nhd-lcd-i2c 1-0028: error -EIO: no answer: check the power")
    output = pi.finds(line(7, I2C), "also has ttyLCD0", "is left over", "change no wiring")
    assert SPI not in output and "solder" not in output


def test_a_pi_with_a_usb_adapter(pi):
    pi.usb_adapter("ttyUSB0", "FT232R USB UART")
    pi.finds("/dev/ttyUSB0 (FT232R USB UART)")
    assert pi.commands == ["sudo nhd-lcd-attach /dev/ttyUSB0 --model 20x4", README_LINE]


@pytest.mark.parametrize("lines, wrong, words", [
    (["dtoverlay=nhd_lcd_i2c"], 0, "does not start with exactly"),
    (["dtoverlay = nhd-lcd-spi"], 0, "does not start with exactly"),
    ([f"dtoverlay=hifiberry-dac{I2C}"], 0, "does not start with exactly"),
    ([f"[all]{I2C}"], 0, "does not start with exactly"),
    ([f"{I2C}dtoverlay=hifiberry-dac"], 0, "no overlay named"),
    (["dtoverlay=nhd-lcd-12c"], 0, 'no overlay named "nhd-lcd-12c"'),
    (["dtoverlay=nhd-lcd-*"], 0, 'no overlay named "nhd-lcd-*"'),
    ([f"{SPI}.dtbo"], 0, "no overlay named"),
    ([f"{I2C} model=16x2"], 0, "a comma before each"),
    ([f"{I2C} # my display"], 0, "a comment in the line"),
    ([f"{I2C},model=8"], 0, 'no model "8"'),
    ([f"{I2C}:model=16X2"], 0, 'no model "16X2"'),
    ([I2C, "# mine", "dtparam=model=1604"], 2, 'no model "1604"'),
    (["[pi5]", I2C], 1, "under the filter [pi5]"),
    (["[none]", "[pi4]", I2C], 2, "under the filter [none]"),
    (["[pi4]", "[cm4]", I2C], 2, "filter [cm4] hides"),
    (["[board-type=0x17]", I2C], 1, "filter [board-type=0x17] hides"),
    (["[gpio4=1]", I2C], 1, "filter [gpio4=1] hides"),
    ([I2C + ",contrast=40" * 7], 0, "only 98 characters"),
    ([SPI, SPI, "dtparam=model=16x2"], 1, "same display"),
    ([I2C, I2C + ",i2c1,addr=40"], 1, "same display"),
    ([I2C, "# for the camera", "dtparam=i2c0=off"], 2, "from i2c1 to i2c0"),
    ([I2C + ",i2c0", "dtparam=i2c1=on"], 1, "from i2c0 to i2c1"),
    (["enable_uart=1", UART, "dtparam=audio=on,uart0=on"], 2, "from uart1 to uart0"),
    ([UART], 0, "Add the line enable_uart=1"),
    ([UART, "#enable_uart=1"], 0, "Add the line enable_uart=1"),
    ([UART, "[pi3]", "enable_uart=1"], 0, "Add the line enable_uart=1"),
    (["enable_uart=1", UART, "enable_uart=0"], 1, "Add the line enable_uart=1"),
    (["enable_uart=1", UART + ",uart0"], 1, "belongs to Bluetooth"),
    ([UART, "dtoverlay=disable-bt"], 0, "below that overlay"),
    ([UART, "dtoverlay=miniuart-bt"], 0, "below that overlay")])
def test_the_wrong_line_is_named(pi, lines, wrong, words):
    pi.config(*lines)
    pi.finds(words, line(6 + wrong, lines[wrong]))


def test_every_wrong_line_is_named_at_once(pi):
    pi.config(f"{I2C},model=big", UART)
    status, output = pi.check()
    assert status == 1 and line(6, I2C) in output and line(7, UART) in output
    assert output.endswith("again, before you reboot."), "the UART could have a console by then"


def test_a_line_in_an_included_file(pi):
    pi.write("boot/firmware/extra.txt", f"\n  {I2C},model=big\r\n")
    pi.config("include absent.txt", "include extra.txt")
    pi.finds(f"/boot/firmware/extra.txt, line 2: {I2C},model=big")
    pi.config("[pi3]", "include extra.txt")
    pi.finds("filter [pi3]", "/boot/firmware/extra.txt, line 2")


@pytest.mark.parametrize("board, lines, buses", [
    ("4 Model B", [I2C + "\r", "dtparam=i2c_arm=on\r"], "i2c1"),
    ("4 Model B", ["[none]", "[all]", SPI, "include config.txt"], "spi0"),
    ("4 Model B", [I2C, "dtoverlay=", "dtparam=i2c0=on"], "i2c1"),
    ("4 Model B", [UART + ",uart3"], "i2c1"),
    ("4 Model B", [I2C, "dtparam=i2c1=on"], "i2c1"),
    ("4 Model B", [I2C + ",i2c0=on", "dtparam=i2c0=on"], "i2c0"),
    ("4 Model B", [I2C, "dtparam=i2c0"], "i2c0"),
    ("4 Model B", [I2C, "dtparam=pciex1_gen=3", "dtparam=uart0=on"], "i2c1"),
    ("4 Model B", [I2C, "[gpio4=1]", "dtparam=i2c0=on", I2C], "i2c1"),
    ("4 Model B", ["[board-type=0x17]", UART, "[board-type=0x11]", I2C], "i2c1"),
    ("4 Model B", [I2C, I2C + ",addr=0x2a", SPI, SPI + ",spi0-1"], "i2c1 spi0"),
    ("4 Model B", ["[pi5]", I2C, "[pi4]", I2C, f"# was: {I2C}"], "i2c1"),
    ("4 Model B", [I2C + ":model=1602 # " + "long " * 20], "i2c1"),
    ("5 Model B", ["[pi5]", UART, "dtparam=uart0=on"], "uart0"),
    ("3 Model B", ["dtoverlay=disable-bt", UART, "dtparam=uart0=on"], "uart0"),
    ("3 Model B", [UART + ",uart0", "dtoverlay=disable-bt"], "uart0"),
    ("3 Model B Plus", ["[pi3+]", "dtoverlay=disable-bt", UART], "uart0"),
    ("Zero 2 W", ["[pi02]", "enable_uart=1", "[pi0]", UART], "uart1"),
    ("Compute Module 4", ["[pi4]", "enable_uart=1", UART], "uart1"),
    ("2 Model B", [UART], "uart0")])
def test_no_false_alarm(pi, board, lines, buses):
    pi.board(board)
    pi.config(*lines)
    pi.is_well(*buses.split())


def test_every_parameter_raises_no_alarm(pi):
    names = subprocess.check_output(["fdtget", "-p", pi.path / "boot/firmware/overlays/"
                                     "nhd-lcd-i2c.dtbo", "/__overrides__"], text=True).split()
    values = {name: r"It's 100% OFF #1\nBye * now" if "message" in name else "0x28"
              for name in names if not name.startswith("i2c")} | {"model": "16x2"}
    pi.config(I2C, *(f"dtparam={name}={value}" for name, value in values.items()))
    pi.is_well("i2c1")


@pytest.mark.parametrize("seconds", [-600, 5, 7200])
def test_no_reboot_is_asked_for_twice(pi, seconds):
    """The line came before the boot, as timed by a Pi with no clock, or in another time zone."""
    pi.config(I2C)
    pi.edited[pi.path / CONFIG] = pi.booted + seconds
    pi.finds("did not apply", "sudo vclog -m")


def test_the_readmes_line_works_on_a_file_that_ends_under_a_filter(pi):
    pi.config("[pi5]", "arm_boost=1")
    pi.finds("no overlay line")
    [command] = pi.commands
    assert pi.run("sh", "-c", command.replace("sudo tee -a /", f"tee -a {pi.path}/"))[0] == 0
    pi.is_well("i2c1")


def test_the_line_is_in_the_old_place(pi):
    pi.write("boot/config.txt", f"The file you want has moved.\n{I2C}\n")
    pi.finds(f"reads only /{CONFIG}", f"/boot/config.txt, line 2: {I2C}")


def test_volumios_users_have_a_file_of_their_own(pi):
    pi.remove(CONFIG)
    pi.write("boot/config.txt", "include volumioconfig.txt\ninclude userconfig.txt\n")
    pi.finds("sudo tee -a /boot/userconfig.txt")


def test_the_overlay_is_not_on_the_boot_partition(pi):
    pi.config(I2C)
    pi.remove("boot/firmware/overlays")
    pi.finds('no overlay named "nhd-lcd-i2c"', "install the driver again")


@pytest.mark.parametrize("text, log", [
    (I2C + ",i2c2", ["dterror: invalid target-path 'i2c2'"]),
    (I2C + ",gap=wide", ["dterror: invalid override value 'wide' - ignored"]),
    (I2C + ",adr=0x2a", ["Unknown dtparam 'adr' - ignored"]),
    (I2C + ",addr(=1", ["Unknown dtparam 'addr(' - ignored"]),
    (I2C + " # mine", ["Failed to load overlay 'nhd-lcd-i2c # mine'"]),
    (I2C, ["dterror: not a valid FDT - err -9", "Failed to load overlay 'nhd-lcd-i2c'"])])
def test_the_firmware_rejects_a_line(pi, text, log):
    pi.config(text)
    pi.says("vclog", "Unknown dtparam 'audio' - ignored", "Loaded overlay 'nhd-lcd-i2c'", *log,
            "Unknown dtparam 'eee' - ignored", "dterror: other", "Failed to load overlay 'other'")
    output = pi.finds("rejected", line(6, text), *log, "README.overlays", "os_prefix=")
    assert not any(word in output for word in ("audio", "eee", "'other'", "dterror: other"))
    pi.edited[pi.path / CONFIG] = pi.booted + 600
    pi.finds("Fix: Reboot.")


@pytest.mark.parametrize("board, lines, cmdline, words", [
    ("5", [], CMDLINE, None),
    ("5", [], "rootwait\n", None),
    ("5", [], "console=ttyAMA10 console=tty1", None),
    ("5", ["enable_uart=1"], CMDLINE, "console=serial0 puts a console"),
    ("5", ["dtparam=uart0_console"], CMDLINE, "console=serial0 puts a console"),
    ("5", [], "console=ttyAMA0 console=ttyAMA10 console=tty1", "console=ttyAMA0 puts a console"),
    ("4", ["enable_uart=1"], CMDLINE, "console=serial0 puts a console"),
    ("4", ["enable_uart=1"], "rootwait\n", "names no console"),
    ("2", [], CMDLINE, "console=serial0 puts a console")])
def test_a_console_is_found_before_the_reboot(pi, board, lines, cmdline, words):
    pi.board(f"{board} Model B")
    pi.config("os_prefix=os/", "cmdline=args.txt", *lines, UART)
    pi.write("boot/firmware/os/args.txt", cmdline)
    if words:
        pi.edited[pi.path / CONFIG] = pi.booted + 600
        pi.finds("/boot/firmware/os/args.txt", words, "First unplug")
    else:
        pi.is_well("uart0")


@pytest.mark.parametrize("board, option, bus", [
    ("4", "uart_2ndstage", "uart1"), ("5", "enable_rp1_uart", "uart0")])
def test_the_firmware_prints_on_the_displays_pin(pi, board, option, bus):
    pi.board(f"{board} Model B")
    pi.config(f"{option}=1", "enable_uart=1", UART)
    pi.finds("firmware can print on GPIO 14", line(6, f"{option}=1"))
    pi.display(bus, "tty")
    pi.finds("firmware can print on GPIO 14")
    for lines in [f"{option}=0", UART], [I2C], [UART + ",uart3"]:
        pi.config(f"{option}=1", "enable_uart=1", *lines)
        assert pi.check()[0] == 0, pi.output


def test_the_advice_on_a_console_has_one_order(pi):
    pi.config("enable_uart=1", UART)
    pi.write("boot/firmware/cmdline.txt", CMDLINE)
    output = pi.finds("cmdline.txt", "delete console=serial0,115200 from", "console=tty1")
    assert output.lower().count("reboot") == 1 and output.endswith("before you reboot.")
    pi.write("boot/firmware/cmdline.txt", "console=tty1\n")
    pi.is_well("uart1")


def test_the_boards_parameter_hides_no_missing_answer(pi):
    pi.config(I2C, "dtparam=pciex1_gen=3")
    pi.display("i2c1", "module")
    pi.says("vclog", "Loaded overlay 'nhd-lcd-i2c'", "Unknown dtparam 'pciex1_gen' - ignored")
    pi.says("dmesg", "nhd-lcd-i2c 1-0028: error -EIO: no answer: check the power")
    assert "pciex1_gen" not in pi.finds("no answer", "5 V", "For I2C, only R1 must be closed")


def test_the_address_is_a_cause_of_no_answer(pi):
    pi.config(I2C + ",i2c0,addr=28")
    pi.display("i2c0", "module", "1c")
    pi.says("dmesg", "nhd-lcd-i2c 0-001c: error -ENXIO: no answer: check the power")
    pi.finds("has tried 0x1c", "addr=28 without the 0x is a decimal", "saved another address",
             "sudo i2cdetect -a 0", "only R1 must be closed")


def test_the_datasheets_address(pi):
    pi.config(I2C + ",addr=0x50")
    pi.display("i2c1", "module", "50")
    pi.says("dmesg", "nhd-lcd-i2c 1-0050: error -EIO: no answer: the datasheet's 0x50")
    assert "solder" not in pi.finds(line(6, I2C), "0x28 is the default")


def test_mainlines_device_tree(pi):
    pi.remove(f"{TREE}/__symbols__")
    assert "tee -a" not in pi.finds("mainline's device tree", "nhd-lcd-attach", "new_device")
    pi.config(I2C)
    pi.finds("mainline's device tree", "upstream_kernel=1")
    pi.config(UART)
    pi.display("uart0", "tty")
    pi.finds("mainline's device tree", "Bluetooth's UART")
    pi.config()
    assert pi.check()[0] == 0, "the user has written a node"


def test_the_parallel_display(pi):
    pi.modules("hd44780")
    pi.write(CONFIG, STOCK + "dtoverlay=nhd-0220dz,pin_bl=12\n")
    pi.finds("did not apply")
    pi.edited[pi.path / CONFIG] = pi.booted + 600
    pi.finds("Fix: Reboot.")
    pi.write(f"{TREE}/nhd-0220dz/compatible", "hit,hd44780\0")
    pi.finds("has not taken", "sudo modprobe hd44780", "pins")
    pi.write("sys/bus/platform/drivers/hd44780/nhd-0220dz/modalias")
    status, output = pi.check()
    assert status == 0 and "NHD-0220DZ is /dev/lcd" in output
    pi.write("dev/lcd", "Hello\n")
    pi.finds("plain file")
