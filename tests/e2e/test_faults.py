# SPDX-License-Identifier: MIT
"""Each fault is an error that names its cause, harms no other panel, and passes with it."""

import pytest

from harness import AMOLED, BLACK, LCD, SSD1683, UC8151, WHITE, rect, wait_until


def inject(daemon, fault, panel=None):
    daemon.call("set", panel=panel, values={"sim-fault": fault})


@pytest.mark.parametrize("model", [UC8151, SSD1683])
@pytest.mark.parametrize("fault, name, cause", [
    ("busy-stuck", "busy-line", "BUSY"), ("busy-dead", "busy-line", "BUSY"),
    ("busy-inverted", "busy-line", "BUSY"), ("spi-error", "device", "SPI")])
@pytest.mark.parametrize("before", ["sleep", "wake"])
def test_a_failed_refresh(start, model, fault, name, cause, before):
    daemon = start({"desk": {"model": model}, "other": {"model": LCD}})
    daemon.draw({"op": "clear"})
    daemon.call(before)
    daemon.call("subscribe", events=["error"])
    inject(daemon, fault)

    for _ in range(2):
        error = daemon.error("draw", ops=[rect(0, 0, 150, 100)], refresh="auto")
        assert error.name == name and "panel desk" in error.message and cause in error.message
    assert daemon.client.notification("event")["name"] == name
    assert daemon.log().count(error.message) == 1
    status = daemon.status()
    assert (status["state"], status["glass_known"]) == ("failed", False)
    assert status["last_error"]["message"] == error.message and not status["sim"]["high_voltage"]
    assert daemon.draw(rect(0, 0, 4, 4), panel="other")["refresh"] == "full"

    inject(daemon, "none")
    assert daemon.call("refresh")["refresh"] == "full"
    assert daemon.status()["sim"]["resets"] > status["sim"]["resets"]
    assert daemon.status()["state"] == "idle"
    assert daemon.glass().getpixel((0, 0)) == BLACK


@pytest.mark.parametrize("fault, cause", [
    ("missing", "does not exist"), ("line-held", "held"), ("no-permission", "group")])
def test_a_device_that_comes_late_gets_the_drawing(start, fault, cause):
    daemon = start(SSD1683, sim_fault=fault)
    daemon.wait_for_state("missing")
    error = daemon.error("draw", ops=[rect(0, 0, 4, 4)], refresh="auto")
    assert error.name == "no-device" and "panel desk" in error.message and cause in error.message

    inject(daemon, "none")
    wait_until(lambda: daemon.status()["glass_known"])
    assert daemon.glass().getpixel((0, 0)) == BLACK
    assert daemon.log().count(error.message) == 1


def test_a_device_that_is_removed_and_put_back(start):
    daemon = start(AMOLED)
    daemon.draw(rect(0, 0, 4, 4))
    inject(daemon, "missing")
    assert daemon.error("draw", ops=[rect(8, 8, 4, 4)], refresh="auto").name == "no-device"
    inject(daemon, "none")
    wait_until(lambda: daemon.status()["glass_known"])
    assert [daemon.glass().getpixel(at) for at in [(0, 0), (8, 8)]] == [WHITE, WHITE]


def test_a_dark_panel_is_tried_again_unasked(start):
    daemon = start(AMOLED)
    daemon.draw(rect(0, 0, 4, 4))
    inject(daemon, "spi-error")
    assert daemon.error("refresh", mode="full").name == "device"
    inject(daemon, "none")
    daemon.wait_for_state("idle")
    assert daemon.glass().getbbox() == (0, 0, 4, 4)
