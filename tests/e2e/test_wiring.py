# SPDX-License-Identifier: MIT
"""Backlights, replugging and diagnosis of wired panels, on the stand-in kernel."""

import pytest

from harness import LCD, SSD1683, by_name, wait_until
from kernel import HAT, HEADER, wiring

BARE_LCD = wiring(LCD, dc=25, reset=17)


def findings(rig):
    return {name: check for name, check in by_name(rig.daemon.call("diagnose")).items()
            if check["status"] != "ok"}


@pytest.mark.parametrize("active_low", [False, True])
def test_a_backlight_on_three_lines(rig, active_low):
    rig = rig({**BARE_LCD, "backlight_red": 5, "backlight_green": "GPIO6", "backlight_blue": 13,
               "backlight_active_low": active_low, "backlight": "yellow"}).start()

    def lit(field="level"):
        lines = rig.kernel.status()["lines"]
        return [offset for offset in (5, 6, 13) if lines[offset][field] != active_low]

    rig.paint()
    assert (lit("level_at_request"), lit()) == ([], [5, 6])
    rig.daemon.call("set", values={"backlight": "blue", "brightness": 10})
    assert lit() == [13]
    rig.daemon.call("sleep")
    assert lit() == []
    rig.daemon.call("wake")
    assert lit() == [13]


def test_a_backlight_that_comes_late_is_reported_and_then_lit(rig, tmp_path):
    led, prepared = tmp_path / "led", tmp_path / "prepared"
    rig = rig({**BARE_LCD, "backlight_output": f"led:{led}", "brightness": 50}).start()
    assert "backlight-output: there is no LED" in rig.failure().message
    assert list(findings(rig)) == ["backlight"]

    prepared.mkdir()
    (prepared / "max_brightness").write_text("200\n")
    (prepared / "brightness").write_text("0\n")
    prepared.rename(led)
    wait_until(lambda: (led / "brightness").read_text() == "100", "the backlight")
    assert rig.daemon.stop() == 0
    assert (led / "brightness").read_text() == "0"


@pytest.mark.parametrize("node", ["spidev0.0", HEADER])
def test_a_device_that_was_replugged_while_idle_costs_no_request(rig, node):
    rig = rig(HAT).start()
    rig.paint()
    rig.kernel.remove(node)
    rig.kernel.add(node)
    rig.paint(box=(8, 8, 16, 16))
    assert rig.kernel.panel("desk")["refreshes"]["full"] == 2
    assert rig.daemon.status()["refreshes"]["full"] == 2


def test_panels_on_two_buses_share_dc(rig):
    rig = rig({"a": wiring(SSD1683, dc=25, reset=17, busy=24),
               "b": wiring(LCD, "spidev1.0", dc=25, reset=5)}).start()
    for _ in range(3):
        for request in [rig.send_noise(name) for name in "ab"]:
            rig.daemon.client.reply(request)
        assert rig.shows_its_picture("a") and rig.shows_its_picture("b")


def test_a_name_and_an_offset_of_one_line_are_caught(rig):
    rig = rig(HAT)
    rig.daemon.configure({"desk": {**HAT, "gpiochip": "/dev/gpiochip4", "busy": "GPIO25"}})
    assert "is also the dc line" in rig.start().failure().message


def test_the_diagnosis_runs_in_order_and_names_each_obstacle(rig):
    rig = rig(HAT, bufsiz=1024)
    rig.kernel.remove("spidev0.0")
    rig.kernel.order("hold 24 lgpio")
    found = findings(rig.start())
    assert list(found) == ["spi", "lines"] and '"lgpio"' in found["lines"]["message"]

    rig.kernel.add("spidev0.0")
    rig.kernel.permit(HEADER, False)
    rig.kernel.order("free 24")
    assert list(findings(rig)) == ["permissions"]

    rig.kernel.permit(HEADER, True)
    checks = by_name(rig.daemon.call("diagnose"))
    assert list(checks) == ["spi", "permissions", "lines", "device", "busy", "buffer"]
    assert checks["buffer"]["status"] == "warning" and "1024" in checks["buffer"]["message"]
    assert list(findings(rig)) == ["buffer"]
