# SPDX-License-Identifier: GPL-2.0-only
"""Both ways to install, in a temporary Debian 12 whose own kernel then boots in QEMU."""

import re

import pytest

import throwaway
import uml
from debian import need
from throwaway import INSTALL_PACKAGE, SUDO, run

UNIT = "nhd-lcd-address.service"
[VERSION] = re.findall(r"PACKAGE_VERSION=(.*)", (uml.TOP / "dkms.conf").read_text())
RELEASES = {"1.0.0": "570fb72", "1.1.0": "c1c3cc4", "1.2.0": "53ee879"}
LEFTOVERS = "find /boot /etc /usr /var/lib/dkms -name '*nhd[-_]*'"
# For each way: how to install, to install the same version again, and to remove
WAYS = {
    "package": (INSTALL_PACKAGE, "dpkg -i /mnt/nhd-lcd-dkms_*.deb",
                "apt-get purge -y nhd-lcd-dkms"),
    "clone": ("git clone file:///mnt/repository /root/clone; cd /root/clone;"
              " echo 'deb file:/nowhere dead main' >/etc/apt/sources.list.d/dead.list;"
              " if apt-get -qq update; then exit 1; fi;"
              " dpkg -r linux-headers-amd64; make install; dpkg -s linux-headers-amd64;"
              " test -z \"$(git status --short --ignored)\"",
              "make -C /root/clone install", "make -C /root/clone uninstall"),
}


@pytest.fixture(scope="module")
def debian(tmp_path_factory):
    with throwaway.debian(tmp_path_factory.mktemp("install")) as debian:
        debian.run("""cd /mnt/repository; cp -r tests/sim /sim; cp tests/system/stock.sh /
            mkdir -p /boot/firmware/overlays; make -C /lib/modules/*/build M=/sim modules""")
        yield debian


def test_lintian_has_nothing_to_say(debian):
    need("lintian")
    assert run("lintian", "--allow-root", "--display-info", "--fail-on", "error,warning,info",
               *debian.root.glob("mnt/*.changes")) == ""


@pytest.mark.parametrize("way", WAYS)
def test_install_use_and_remove(debian, way):
    system = debian.copy(way)
    install, upgrade, remove = WAYS[way]
    output = system.run(install)
    assert "/boot/firmware/config.txt" in output and "dtoverlay=nhd-lcd-i2c" in output
    assert len(list(system.root.glob("boot/firmware/overlays/nhd-*.dtbo"))) == 4
    assert system.run(f"systemctl is-enabled {UNIT} || :") == "disabled\n"
    kept = "/etc/udev/rules.d/70-nhd-lcd-ttyS1.rules"
    system.run(f"systemctl enable {UNIT}; touch {kept}; {upgrade};"
               f" systemctl is-enabled {UNIT}; test -e {kept}")

    console = run(*system.qemu("/stock.sh"))
    assert uml.succeeded(console), console
    assert re.search(r"/updates/dkms/nhd-lcd-i2c\.ko", console)
    rows = (f'"{row.ljust(20).hex()}"' for row in (b"Hello", b"world", b"row"))
    assert f"[{', '.join(rows)}" in console, console
    assert '"contrast": 33,' in console and '"early": 0,' in console
    for words in ("Nothing tells the kernel", "The display is /dev/ttyLCD0",
                  "no row or column to spare", "its settings back"):
        assert words in console, console

    # Without the headers, as after a kernel's upgrade
    system.run(f"rm /lib/modules/*/build /lib/modules/*/source; {remove}")
    assert system.run(LEFTOVERS) == ""


def test_a_pc_without_apt_or_dtc(debian):
    """With a mock dnf, but the real DKMS, which signs with the key that the installer names."""
    system = debian.copy("pc")
    output = system.run("""rm -r /boot/firmware; ln -s /bin/false /usr/local/bin/dnf
        mv /usr/bin/apt-get /root; ! make -C /mnt/repository install""")
    assert "    sudo dnf install dkms\n" in output

    output = system.run("""/root/apt-get install -y --no-install-recommends dkms openssl
        mkdir -p /sys/firmware/efi/efivars; useradd someone
        printf '\\6\\0\\0\\0\\1' >/sys/firmware/efi/efivars/SecureBoot-mock
        SUDO_USER=someone make -C /mnt/repository install; ! command -v dtc""")
    assert "sudo usermod -aG dialout someone\n" in output and "nhd-lcd-attach" in output
    [key] = re.findall(r"mokutil --import (.*)", output)
    serial = system.run(f"openssl x509 -inform DER -in {key} -noout -serial").split("=")[1]
    signer = system.run("modinfo -F sig_key /lib/modules/*/updates/dkms/nhd-lcd.ko")
    assert int(signer.replace(":", ""), 16) == int(serial, 16)

    system.run("make -C /mnt/repository uninstall")
    assert system.run(LEFTOVERS) == ""


@pytest.fixture(scope="module")
def upgraded(debian, tmp_path_factory):
    """The system that the upgrade tests share. /mnt/VERSION has each release and its package."""
    system = debian.copy("upgraded")
    for version, commit in RELEASES.items():
        release = tmp_path_factory.mktemp("release")
        run("git", "-C", uml.TOP, "archive", "-o", release / "source.tar", commit)
        run("tar", "-C", release, "-xf", release / "source.tar")
        run("make", "-C", release, "deb")
        run(*SUDO, "cp", "-r", release, system.root / "mnt" / version)
    system.run("""apt-get install -y --no-install-recommends dkms device-tree-compiler
        echo dtoverlay=nhd-lcd-i2c,model=16x2 >/boot/firmware/config.txt
        cp -r /mnt/repository /mnt/broken
        echo '#error on purpose' >>/mnt/broken/drivers/auxdisplay/nhd-lcd/core.c""")
    return system


def assert_a_failed_build_changes_nothing(system):
    state = f"dkms status; find $({LEFTOVERS}) /tmp -type f | sort -u | xargs md5sum"
    before = system.run(state)
    output = system.run("! make -C /mnt/broken install")
    assert "#error on purpose" in output and "does not build" in output
    assert ": installed" in before and system.run(state) == before


@pytest.mark.parametrize("release, old, new", [
    ("1.0.0", "make", "make"), ("1.1.0", "make", "dpkg"), ("1.2.0", "make", "make"),
    ("1.2.0", "dpkg", "dpkg")])
def test_upgrade(upgraded, release, old, new):
    has_unit = release != "1.0.0"
    upgraded.run({"make": f"make -C /mnt/{release} install",
                  "dpkg": f"dpkg -i /mnt/{release}/build/deb/*.deb"}[old])
    try:
        if has_unit:
            upgraded.run(f"systemctl enable {UNIT}")
        if new == "make":
            assert_a_failed_build_changes_nothing(upgraded)
            output = upgraded.run("make -C /mnt/repository install")
            assert output.count("Building module") == 1
        else:
            output = upgraded.run("dpkg -i /mnt/*.deb")
        assert "has the display's line" in output and "dtoverlay" not in output

        assert re.fullmatch(f"nhd-lcd/{VERSION}, .*: installed\n", upgraded.run("dkms status"))
        assert upgraded.run("ls -d /usr/src/nhd*") == f"/usr/src/nhd-lcd-{VERSION}\n"
        versions = upgraded.run("for module in /lib/modules/*/updates/dkms/*;"
                                " do echo =$(modinfo -F version $module); done")
        assert set(versions.split()) == {f"={VERSION}"}
        assert upgraded.run(f"systemd-analyze verify --man=no {UNIT}") == ""
        assert upgraded.run(f"systemctl is-enabled {UNIT} || :") == (
            "enabled\n" if has_unit else "disabled\n")
    finally:
        upgraded.run("dpkg -P nhd-lcd-dkms" if new == "dpkg" else
                     "make -C /mnt/repository uninstall")
    assert upgraded.run(LEFTOVERS) == ""


def test_the_tests_leave_no_service_enabled_or_running(debian):
    """An ordinary user runs "need". policy-rc.d records each attempt to start a service."""
    system = debian.copy("developer")
    links = "find /etc/rc?.d /etc/systemd -name 'S*lcd*' -o -name 'lcd*.service'"
    system.run(r"""apt-get install -y --no-install-recommends sudo
        useradd developer; echo 'developer ALL=NOPASSWD: ALL' >/etc/sudoers.d/developer
        printf '#!/bin/sh\necho "$*" >>/started; exit 101\n' >/usr/sbin/policy-rc.d
        chmod +x /usr/sbin/policy-rc.d
        su developer -c '/mnt/repository/scripts/installer/need lcd4linux lcdproc'
        test -x /usr/sbin/lcd4linux -a -x /usr/sbin/LCDd""")
    assert system.run(links) == "" and not (system.root / "started").exists()

    system.run("apt-get install -y --reinstall lcd4linux lcdproc")
    assert system.run(links) == "", "an upgrade has enabled the service"
    assert "lcd4linux" in (system.root / "started").read_text()
