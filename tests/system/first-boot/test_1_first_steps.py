# SPDX-License-Identifier: MIT
"""From the packages to a picture, as a new user goes."""

import re
import shutil
from pathlib import Path

from guest import (CONF_D, WORK, assert_shows_a_drawing, epdctl, glass, install, run, service,
                   set_spidev, show)
from harness import same


def test_installing_starts_the_service_which_says_what_to_do():
    run("useradd", "alice")
    run("useradd", "bob")
    Path("/etc/sudoers.d/alice").write_text("alice ALL=NOPASSWD: ALL\n")

    assert "sudo epdctl setup MODEL" in install(WORK)
    assert service("ActiveState") == "active"
    assert "epdctl setup" in service("StatusText")
    assert run("systemctl", "is-enabled", "epdd.service", "epdd.socket") == "enabled\n" * 2


def test_devices_that_were_there_get_the_groups_of_raspberry_pi_os():
    assert run("stat", "-c", "%U:%G %a", "/dev/spidev0.0", "/dev/gpiochip0").splitlines() == [
        "root:spi 660", "root:gpio 660"]


def test_systemd_finds_no_fault_and_little_exposure():
    assert run("systemd-analyze", "verify", "--man=no", "epdd.service", "epdd.socket") == ""
    verdict = run("systemd-analyze", "security", "epdd.service")
    assert float(re.search(r"exposure level for epdd.service: ([\d.]+)", verdict)[1]) <= 2.0


def test_setup_without_spi_says_how_to_enable_it():
    set_spidev("spi0.0", present=False)
    try:
        advice = run("sudo", "epdctl", "setup", "aes400300b00", user="alice", status=1)
        assert "dtparam=spi=on" in advice
        assert "dtparam=spi=on" in run("epdctl", "doctor", status=1)
    finally:
        set_spidev("spi0.0", present=True)
        (CONF_D / "main.conf").unlink()
        run("systemctl", "reload", "epdd")


def test_setup_shows_the_test_card_and_names_the_group():
    advice = run("sudo", "epdctl", "setup", "aes400300b00", user="alice")
    assert "sudo usermod -aG epd alice" in advice
    assert "usermod -aG epd alice" in epdctl("doctor", status=1)

    run("usermod", "-aG", "epd", "alice")
    assert_shows_a_drawing("main")


def test_a_member_shows_text_and_a_picture():
    card = glass("main")
    epdctl("text", "Hello")
    assert not same(glass("main"), card)
    assert_shows_a_drawing("main")
    show("main", seed=1)


def test_others_are_refused():
    before = glass("main")
    assert "usermod -aG epd" in epdctl("text", "Mine", user="bob", status=1)
    assert same(glass("main"), before)


def test_the_doctor_finds_nothing_wrong():
    findings = epdctl("doctor")
    assert "BUSY answers a reset" in findings and "4096 bytes" in findings


def test_a_program_built_with_pkg_config_draws():
    shutil.copy("/usr/share/doc/libepdclient-dev/examples/hello.c", "/tmp")
    run("sh", "-c", "gcc hello.c $(pkg-config --cflags --libs epdclient) -o hello", user="alice")
    before = glass("main")
    run("./hello", "From C", user="alice")
    assert not same(glass("main"), before)
    assert_shows_a_drawing("main")


def test_the_manual_and_the_completions_are_installed():
    for page in ("epdctl.1", "epdclient.3", "epdd.conf.5", "epdd-protocol.7", "epdd.8"):
        assert Path(f"/usr/share/man/man{page[-1]}/{page}.gz").exists()
    assert Path("/usr/share/bash-completion/completions/epdctl").exists()
    assert Path("/usr/share/zsh/vendor-completions/_epdctl").exists()
