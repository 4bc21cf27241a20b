# SPDX-License-Identifier: MIT
"""After the first boot's shutdown: an upgrade, removal, and an installation from source."""

from pathlib import Path

from guest import (CONF_D, PACKAGES, SETTINGS, SOCKET, WIRED, WORK, assert_shows_a_drawing, chip,
                   glass, install, new_picture, run, screenshot, service, show,
                   wait_until)
from harness import same


def assert_all_is_kept():
    lcd, _ = new_picture("lcd", seed=17)
    wait_until(lambda: same(glass("lcd"), lcd), "the LCD's picture, unasked")
    assert chip("lcd")["contrast"] == 20
    assert same(screenshot("main"), new_picture("main", seed=17)[0])
    assert not any(chip("main")["refreshes"].values())
    assert "My own note" in SETTINGS.read_text()
    assert (CONF_D / "panels.conf").read_text() == WIRED


def test_the_service_comes_up_at_boot():
    assert run("systemctl", "is-system-running", "--wait") == "running\n"
    assert service("ActiveState") == "active"
    assert_all_is_kept()


def test_an_upgrade_restarts_the_service_and_keeps_settings_and_state():
    pid = service("MainPID")
    install(WORK / "upgrade")
    assert "+next" in run("dpkg-query", "--show", "epdd")
    assert service("ActiveState") == "active" and service("MainPID") != pid
    assert_all_is_kept()


def test_removal_stops_the_service_and_keeps_settings_and_state():
    pid = service("MainPID")
    run("dpkg", "--remove", *PACKAGES)
    assert not Path("/proc", pid).exists() and not SOCKET.exists()
    assert not chip("main")["powered"]

    install(WORK / "upgrade")
    assert service("ActiveState") == "active"
    assert_all_is_kept()


def test_a_purge_leaves_no_file():
    assert "warning" not in run("dpkg", "--purge", *PACKAGES)
    assert run("find", "/etc", "/usr", "/var/cache", "/var/lib", "-name", "*epd[cd]*") == ""
    assert not SOCKET.parent.exists()


def test_an_installation_with_meson_works_as_the_manual_says():
    run("userdel", "epdd")
    run("cp", "-r", f"{WORK}/staged/.", "/")
    run("sh", "-ec", """
        ldconfig
        systemd-sysusers
        udevadm control --reload
        udevadm trigger --settle -s spidev -s gpio -s leds -s pwm -s input
        systemctl daemon-reload
        systemctl enable --now epdd""")
    assert "/usr/local/bin/epdd" in service("ExecStart")

    run("sudo", "epdctl", "setup", "aes400300b00", user="alice")
    assert_shows_a_drawing("main")
    show("main", seed=18)
