# SPDX-License-Identifier: MIT
"""The real spidev and libgpiod code, against a stand-in for the kernel that feeds chip models."""

import grp
import json
import os
import subprocess

import pytest

from harness import AMOLED, EPDD, LCD, PATIENCE, SSD1681, SSD1683, UC8151, wait_until
from kernel import FIVE_PANELS, HAT, HEADER, wiring

PARALLEL = wiring(LCD, None, dc=25, reset=17, cs=16, wr=20, rd=21,
                  **{f"d{bit}": 37 - bit for bit in range(8)})


def test_five_panels_share_buses_and_dc_lines_without_mixing(rig):
    rig = rig(FIVE_PANELS).start()
    for box in (None, (9, 7, 41, 33), None):
        for request in [rig.send_noise(name, box) for name in FIVE_PANELS]:
            rig.daemon.client.reply(request)
        assert [name for name in FIVE_PANELS if not rig.shows_its_picture(name)] == []


WAYS = {
    "uc8151-3-wire": wiring(UC8151, interface="3-wire", reset=17, busy=24),
    "ssd1681-3-wire": wiring(SSD1681, interface="3-wire", reset=17, busy=24),
    "ssd1683-3-wire-cs": wiring(SSD1683, interface="3-wire", reset=17, busy=24, cs=16),
    "lcd-8080": {**PARALLEL, "interface": "8080"},
    "lcd-6800": {**PARALLEL, "interface": "6800"},
    "lcd-no-reset": wiring(LCD, dc=25, reset="none"),
    "amoled-4-wire": wiring(AMOLED, interface="4-wire", dc=25, reset=17),
    "amoled-3-wire": wiring(AMOLED, interface="3-wire", reset=17),
    "amoled-rgb888-cs": wiring(AMOLED, "spidev2.0", pixel_format="rgb888", reset=17, cs=16),
}


@pytest.mark.parametrize("way", WAYS)
def test_every_interface(rig, way):
    rig = rig(WAYS[way]).start()
    rig.paint()
    rig.paint(box=(9, 7, 41, 33))


@pytest.mark.parametrize("device, lanes", [("spidev0.0", 1), ("spidev2.0", 4)])
def test_four_lanes_only_where_the_controller_has_them(rig, device, lanes):
    rig = rig(wiring(AMOLED, device, reset=17)).start()
    rig.paint()
    assert rig.daemon.status()["lanes"] == lanes


def test_two_panels_on_one_device_with_gpio_chip_selects(rig):
    rig = rig({"a": wiring(SSD1683, dc=25, reset=17, busy=24, cs=16),
               "b": wiring(LCD, dc=25, reset=5, cs=6)}).start()
    for _ in range(3):
        for request in [rig.send_noise(name) for name in "ab"]:
            rig.daemon.client.reply(request)
        assert rig.shows_its_picture("a") and rig.shows_its_picture("b")


@pytest.mark.parametrize("bufsiz, most_calls", [(1000, 540), (4096, 135), (65536, 15)])
def test_messages_fill_the_kernels_buffer(rig, bufsiz, most_calls):
    rig = rig(wiring(AMOLED, "spidev2.0", reset=17), bufsiz=bufsiz).start()
    rig.paint()
    before = rig.kernel.status()["calls"]
    rig.paint()
    assert 411640 / bufsiz < rig.kernel.status()["calls"] - before <= most_calls


def test_the_simulator_counts_calls_as_they_are_made(rig, start):
    wired, simulated = rig(HAT).start(), start(SSD1683)
    costs = []
    for daemon, count in ((wired.daemon, wired.kernel.status),
                          (simulated, lambda: simulated.status()["sim"])):
        for _ in range(2):
            before = count()
            daemon.call("refresh", mode="full")
            daemon.call("sleep")
        costs.append({key: count()[key] - before[key] for key in ("calls", "bytes")})
    assert costs[0]["bytes"] == costs[1]["bytes"]
    assert costs[0]["calls"] <= 100
    assert costs[1]["calls"] == pytest.approx(costs[0]["calls"], abs=6)


@pytest.mark.parametrize("keys", [
    {"gpiochip": "/dev/gpiochip4"},
    {"gpiochip": None, "dc": "GPIO25", "reset": "GPIO17", "busy": "GPIO24"},
], ids=["link", "names"])
def test_ways_to_name_the_lines(rig, keys):
    rig({**HAT, **keys}).start().paint()


def test_lines_are_requested_at_safe_levels_and_left_at_them(rig):
    rig = rig({"model": SSD1683, "device": "/dev/spidev0.0", "wiring": "waveshare-hat"}).start()
    rig.paint()
    lines = rig.kernel.status()["lines"]
    held = {offset for offset, line in enumerate(lines) if line["consumer"] == "epdd"}
    assert held == {17, 18, 24, 25}
    assert lines[17]["level_at_request"] and not lines[18]["level_at_request"]
    assert (lines[24]["output"], lines[24]["bias"]) == (False, "pull-down")

    assert rig.daemon.stop() == 0
    assert not rig.kernel.panel("desk")["powered"]
    assert rig.shows_its_picture()


def test_partial_refreshes_carry_on_after_a_restart(rig):
    rig = rig({**HAT, "power": 18}).start()
    rig.paint()
    rig.daemon.restart()
    assert rig.paint(box=(8, 8, 40, 60)) == "partial"
    assert rig.kernel.panel("desk")["refreshes"] == {"full": 1, "partial": 1, "fast": 0, "grey": 0}


@pytest.mark.parametrize("model", [UC8151, SSD1681, SSD1683])
def test_the_controllers_thermometer(rig, model):
    rig = rig({**HAT, "model": model, "half_duplex": "yes", "temperature": "controller"}).start()
    rig.paint()
    assert rig.daemon.status()["temperature"] == 22  # the default of sim-temperature


@pytest.mark.parametrize("keys, words", [
    ({"device": "/dev/spidev5.0"}, ["/dev/spidev5.0 does not exist", "/dev/spidev0.0"]),
    ({"device": "/dev/null"}, ["not an SPI device"]),
    ({"device": "/dev/spidev1.0", "half_duplex": "yes"}, ["cannot read on its data pin"]),
    ({"gpiochip": "pinctrl-bcm2711"}, ["no GPIO chip pinctrl-bcm2711", "pinctrl-rp1"]),
    ({"dc": 54}, ["dc line (54 of pinctrl-rp1)", "0 to 53"]),
    ({"dc": "GPO25"}, ['no GPIO line is named "GPO25"', "GPIO25"]),
    ({"dc": "NC"}, ['4 GPIO lines are named "NC"']),
    ({"cs": 8}, ['"spi0 CS0"', "chip select"]),
], ids=lambda value: "-".join(value) if isinstance(value, dict) else "")
def test_settings_that_do_not_fit_the_board(rig, keys, words):
    rig = rig(HAT)
    rig.daemon.configure({"desk": {**HAT, **keys}})
    error = rig.start().failure()
    assert error.name == "no-device"
    assert [word for word in ["desk", *words] if word not in error.message] == []


@pytest.mark.parametrize("role", ["dc", "reset", "busy"])
def test_a_line_that_another_program_holds(rig, role):
    rig = rig(HAT)
    rig.kernel.order(f"hold {HAT[role]} lgpio")
    message = rig.start().failure().message
    assert f"the {role} line" in message and '"lgpio"' in message
    rig.kernel.order(f"free {HAT[role]}")
    rig.paint()


@pytest.mark.parametrize("node", ["spidev0.0", HEADER])
def test_no_permission(rig, node):
    rig = rig(HAT)
    group = os.getegid() or 1
    os.chown(rig.kernel.node(node), -1, group)
    rig.kernel.permit(node, False)
    message = rig.start().failure().message
    assert f"/dev/{node}" in message and f'group "{grp.getgrgid(group).gr_name}"' in message
    rig.kernel.permit(node, True)
    rig.paint()


def test_a_device_that_comes_late_gets_the_picture_unasked(rig):
    rig = rig(HAT)
    rig.kernel.remove("spidev0.0")
    rig.start().send_noise("desk")
    assert "does not exist" in rig.daemon.error("refresh").message
    rig.kernel.add("spidev0.0")
    wait_until(rig.shows_its_picture, "the picture")


@pytest.mark.parametrize("node", ["spidev0.0", HEADER])
def test_a_device_that_goes_and_comes(rig, node):
    rig = rig(HAT).start()
    rig.paint()
    rig.kernel.remove(node)
    error = rig.failure()
    assert error.name == "no-device", error.message
    rig.kernel.add(node)
    rig.paint()


@pytest.mark.parametrize("model", [UC8151, SSD1683])
@pytest.mark.parametrize("fault, name, word", [
    ("busy-stuck", "busy-line", "BUSY"), ("busy-dead", "busy-line", "BUSY"),
    ("busy-inverted", "busy-line", "BUSY"), ("spi-error", "device", "/dev/spidev0.0"),
])
def test_faults_leave_no_high_voltage_and_pass(rig, model, fault, name, word):
    rig = rig({**HAT, "model": model, "busy_timeout": "300ms" if "busy" in fault else None})
    rig.kernel.order(f"fault desk {fault}")
    error = rig.start().failure()
    assert error.name == name and word in error.message, error.message
    assert not rig.kernel.panel("desk")["high_voltage"]

    rig.kernel.order("fault desk none")
    rig.daemon.stop()
    rig.daemon.configure({"desk": {**HAT, "model": model}})
    assert rig.start().paint() == "full"


def test_a_second_daemon_is_kept_off_the_device(rig, new_daemon):
    rig = rig(HAT).start()
    rig.paint()
    second = new_daemon(env=rig.kernel.env)
    second.configure({"desk": HAT})
    assert "/dev/spidev0.0 is held by" in second.start().error("refresh", mode="full").message
    assert second.stop() == 0
    assert rig.shows_its_picture()


def test_a_sound_board_passes_diagnosis_without_a_daemon(rig):
    rig = rig(FIVE_PANELS)
    done = subprocess.run([EPDD, "--config", rig.daemon.config, "--diagnose"], text=True,
                          env={**os.environ, **rig.kernel.env}, capture_output=True,
                          timeout=PATIENCE)
    rig.daemon.log_file.write_text(done.stderr)
    assert done.returncode == 0, done.stdout
    assert "24 of pinctrl-rp1" in json.dumps(json.loads(done.stdout))
