# SPDX-License-Identifier: GPL-2.0-only
"""The udev rules, under the real udevd, on a kernel that has charlcd."""

import shutil
import subprocess
import time
from pathlib import Path

from systemd import cover
from uml import TOP


def succeeds(command, groups):
    return subprocess.run(["setpriv", "--reuid=65534", "--regid=65534", f"--groups={groups}",
                           "sh", "-c", command], cwd="/").returncode == 0


def test_the_group_gets_what_is_harmless(plug):
    # Only these rules: the host's have no business in this kernel.
    for rules in "/lib/udev/rules.d", "/etc/udev/rules.d":
        cover(rules)
    shutil.copy(TOP / "udev/60-nhd-lcd.rules", "/lib/udev/rules.d")
    udevd = subprocess.Popen(["/lib/systemd/systemd-udevd"])
    time.sleep(1)
    lcds = [plug(bus, "pcm1602ks", reset=False) for bus in ("i2c", "spi", "uart")]
    time.sleep(1)
    udevd.kill()

    assert not Path("/dev/lcd").is_symlink() and succeeds("echo Hello >/dev/lcd", "dialout")
    assert lcds[0].glass().text == "Hello" and not succeeds("echo no >/dev/lcd", "nogroup")
    for lcd in lcds:
        assert succeeds(f"""printf '\\fmine' >{lcd.tty}; cd {lcd.sysfs}
            echo 9 >contrast; echo 2 >brightness""", "dialout")
        glass = lcd.glass()
        assert (glass.text, glass.contrast, glass.brightness) == ("mine", 9, 2)
        assert succeeds(f"""cd {lcd.sysfs}; echo 0 >scroll_step_ms; echo 0 >light_timeout_ms
            echo second >row1; test $(cat row1) = second""", "dialout")
        assert lcd.glass().text == "mine\nsecond"
        assert succeeds(f"test ! -r {lcd.sysfs}/row1 -a ! -w {lcd.sysfs}/row1", "nogroup")
        for name in "address", "baud", "controller_command":
            assert succeeds(f"test ! -w {lcd.sysfs}/{name}", "dialout")
        assert succeeds(f"test ! -w {lcd.tty} -a ! -w {lcd.sysfs}/contrast", "nogroup")
