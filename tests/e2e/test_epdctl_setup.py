# SPDX-License-Identifier: MIT
"""`epdctl models`, `setup` and `doctor`, with and without a daemon."""

import grp
import json
import os
import shutil

import pytest

from ctl import LIBRARY, as_outsider, inked, offline, run
from harness import EPDCTL, EPDD, LCD, SSD1683

# Keeps a wired panel away from any hardware that the machine may have.
UNPLUGGED = ("device=/dev/spidev97.0", "gpiochip=no-such-chip")


@pytest.fixture
def config(tmp_path):
    (tmp_path / "epdd.conf").touch()
    return tmp_path / "epdd.conf"


def findings(done):
    return {(check.get("panel"), check["name"]): check
            for check in json.loads(done.stdout)["checks"]}


def test_models(config):
    lines = offline("models", "--config", config).stdout.splitlines()
    row, = [line for line in lines if line.startswith("waveshare-4in2-v2 ")]
    assert row.split()[1:5] == ["400x300", "black-white", "ssd1683", "trace"]
    assert "GDEY042T81" in row
    assert any(line.startswith("waveshare-hat ") and "dc=25" in line for line in lines)
    found = json.loads(offline("models", "gdey042t81", "--json", "--config", config).stdout)
    assert [model["name"] for model in found["models"]] == ["waveshare-4in2-v2"]
    offline("models", "nonesuch", "--config", config, status=1)


def test_epdd_is_looked_for_on_the_path_too(config, tmp_path):
    alone = shutil.copy(EPDCTL, tmp_path)
    env = {"LD_LIBRARY_PATH": str(LIBRARY.parent)}
    command = (alone, "models", "--config", config)
    assert "install it" in run(*command, env={**env, "PATH": str(tmp_path)}, status=1).stderr
    assert SSD1683 in run(*command, env={**env, "PATH": str(EPDD.parent)}).stdout


def test_setup_goes_from_nothing_to_the_test_card(start):
    daemon = start({})
    glass = daemon.folder / "odd #name; here.png"
    setup = ("setup", "--config", daemon.config, "device=sim", "sim-time-scale=0")

    def set_up(model, *more, **options):
        return daemon.ctl(*setup[:1], model, *setup[1:], *more, **options)

    assert "test card" in set_up("EPD4IN2_v2", f"sim-output={glass}", umask=0o077).stdout
    assert inked(daemon.glass(glass.stem)) == (0, 0, 400, 300)
    file = daemon.folder / "conf.d/main.conf"
    written = file.read_text()
    assert "model = waveshare-4in2-v2\n" in written and "wiring" not in written
    assert (file.stat().st_mode & 0o777, file.parent.stat().st_mode & 0o777) == (0o644, 0o755)

    assert "--force" in set_up(LCD, status=1).stderr
    assert f"{file}:5" in set_up(LCD, "rotation=45", "--force", status=1).stderr
    assert file.read_text() == written

    set_up(LCD, "--force")
    assert json.loads(set_up(SSD1683, "--name", "second", "--json").stdout)["shown"]
    assert [(panel["name"], panel["model"]) for panel in daemon.call("panels")["panels"]] == [
        ("main", LCD), ("second", SSD1683)]
    assert sorted(os.listdir(file.parent)) == ["main.conf", "second.conf"]


def test_setup_writes_nothing_that_is_wrong(config, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("scratch")
    config.write_text(f"[panel taken]\nmodel = {LCD}\ndevice = sim\n")
    for args, status, words in [
        (("aes400300b0",), 1, SSD1683),
        ((SSD1683, "--wiring", "waveshare"), 1, "waveshare-hat"),
        ((SSD1683, "rotaton=90"), 1, "rotation"),
        ((SSD1683, "--name", "taken"), 1, "taken"),
        ((SSD1683, "--name", "../up"), 2, "cannot name"),
        ((SSD1683, "font=a\n[panel b]"), 2, "one line"),
        ((SSD1683, "rotation"), 2, "KEY=VALUE"),
    ]:
        done = offline("setup", *args, "--config", config, status=status,
                       env={"TMPDIR": str(scratch)})
        assert words in done.stderr and str(scratch) not in done.stderr, args
    assert os.listdir(config.parent) == ["epdd.conf"] and not os.listdir(scratch)


def test_setup_names_what_is_left_to_do(tmp_path):
    config = tmp_path / "new/epdd.conf"
    done = offline("setup", SSD1683, UNPLUGGED[0], "--wiring", "waveshare-hat", UNPLUGGED[1],
                   "--config", config, status=3)
    assert "systemctl enable --now epdd.socket" in done.stdout and "raspi-config" in done.stdout
    assert "wiring = waveshare-hat\n" in (config.parent / "conf.d/main.conf").read_text()
    run(EPDD, "--config", config, "--check")


def test_setup_takes_the_usual_wiring_and_explains_a_missing_device(start):
    daemon = start({})
    done = daemon.ctl("setup", SSD1683, *UNPLUGGED, "--config", daemon.config, status=1)
    assert "wiring = waveshare-hat" in done.stdout
    assert "raspi-config" in done.stdout.split("Left to do:")[1]


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can be behind sudo")
def test_the_user_behind_sudo_is_told_to_join_the_group(start):
    daemon = start({})
    os.chown(daemon.socket, 0, 1)
    daemon.socket.chmod(0o660)
    done = daemon.ctl("setup", LCD, "device=sim", "--config", daemon.config,
                      env={"SUDO_USER": "nobody"})
    assert f"usermod -aG {grp.getgrgid(1).gr_name} nobody`, then log out" in done.stdout


def test_doctor_with_a_daemon(start):
    daemon = start({"desk": {"model": SSD1683}, "small": {"model": LCD}})
    doctor = ("doctor", "--config", daemon.config)
    assert list(findings(daemon.ctl(*doctor, "--json")))[:5] == [
        (None, "service"), (None, "socket"), (None, "group"), (None, "settings"),
        ("desk", "device")]

    daemon.call("set", values={"sim-fault": "busy-dead"})
    assert findings(daemon.ctl(*doctor, "--json", status=1))["desk", "busy"]["status"] == "failed"
    assert "remedy: " in daemon.ctl(*doctor, status=1).stdout
    daemon.ctl(*doctor, "-p", "small")


def test_doctor_goes_by_the_panels_that_the_daemon_has(start, config):
    start(LCD).ctl("doctor", "--config", config)
    assert start({}).ctl("doctor", "--config", config, status=1).stdout.count("epdctl setup") == 1


def test_doctor_without_a_daemon(config):
    config.write_text(f"[panel desk]\nmodel = {SSD1683}\nwiring = waveshare-hat\n"
                      + "\n".join(UNPLUGGED))
    checks = findings(offline("doctor", "--json", "--config", config, status=1))
    assert "systemctl" in checks[None, "service"]["remedy"]
    assert checks[None, "settings"]["status"] == "ok"
    assert any("raspi-config" in check.get("remedy", "") for check in checks.values())

    config.write_text("[panel desk]\nmodle = x\n")
    assert f"{config}:2" in offline("doctor", "--config", config, status=1).stdout


def test_doctor_without_permission(start):
    daemon = start(LCD)
    done = as_outsider(daemon, "doctor", "--json", "--config", daemon.config, status=1)
    assert findings(done)[None, "socket"]["status"] == "failed"
    if os.geteuid() == 0:
        assert "usermod -aG epd nobody" in findings(done)[None, "group"]["remedy"]
