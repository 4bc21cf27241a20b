# SPDX-License-Identifier: MIT
"""The drivers and buses, judged by the simulated glass and the simulator's counters."""

import contextlib
import random

import pytest

from harness import AMOLED, LCD, SSD1681, SSD1683, UC8151, rect
from patterns import Sheet

EPAPER = [UC8151, SSD1681, SSD1683]
AMOLED_PIXEL_BYTES = 410 * 502 * 2


@pytest.mark.parametrize("model, keys", [
    *[(model, {"interface": "3-wire"}) for model in (*EPAPER, AMOLED)],
    *[(model, {"cs": 5}) for model in (SSD1683, LCD, AMOLED)],
    *[(LCD, {"interface": bus, **cs}) for bus in ("8080", "6800") for cs in ({}, {"cs": 5})],
    *[(model, {"power": 18}) for model in (UC8151, SSD1683, LCD, AMOLED)],
    *[(model, {"reset": "none"}) for model in (LCD, AMOLED)],
    (AMOLED, {"interface": "4-wire"}),
    (AMOLED, {"sim_lanes": 4}),
    (AMOLED, {"te": 6}),
    (AMOLED, {"pixel_format": "rgb888"}),
    (AMOLED, {"pixel_format": "rgb888", "sim_lanes": 4}),
    (AMOLED, {"pixel_format": "rgb888", "interface": "3-wire"}),
], ids=str)
def test_each_wiring_carries_pictures_and_changes(start, model, keys):
    sheet = Sheet(start(model, **keys))
    assert sheet.paint() == "full"
    sheet.paint((3, 5, 21, 13), (91, 40, 30, 17))
    sheet.daemon.call("sleep")
    assert sheet.sim()["asleep"]
    sheet.paint((50, 1, 7, 60))
    assert sheet.daemon.status()["lanes"] == keys.get("sim_lanes", 1)


@pytest.mark.parametrize("planes", ["copy", "swap", "keep"])
@pytest.mark.parametrize("model", [UC8151, SSD1683, "waveshare-2in13-v3", "waveshare-2in66"])
def test_partials_are_right_for_any_rectangle(start, model, planes):
    sheet = Sheet(start(model, sim_planes=planes, sim_sleep_loses_ram="yes", full_every=1000))
    width, height = sheet.picture.size
    chance = random.Random(planes)
    sheet.paint()
    corners = [(x, y, 1, 1) for x in (0, width - 1) for y in (0, height - 1)]
    for corner in corners:
        for color in ("black", "white"):
            sheet.daemon.draw(rect(*corner, fill=color), refresh="partial")
            sheet.picture.paste(color, (*corner[:2], corner[0] + 1, corner[1] + 1))
            sheet.check()
    for _ in range(10):
        boxes = [(chance.randrange(width - 40), chance.randrange(height - 40),
                  chance.randint(5, 40), chance.randint(5, 40))
                 for _ in range(chance.randint(1, 4))]
        if chance.random() < 0.3:
            sheet.daemon.call("sleep")
        assert sheet.paint(*boxes, refresh="partial") == "partial"
    assert sheet.sim()["refreshes"]["full"] == 1


@pytest.mark.parametrize("model", EPAPER)
@pytest.mark.parametrize("fault, cause", [
    ("busy-stuck", "is stuck"), ("busy-dead", "never went"), ("busy-inverted", "idle level")])
def test_a_busy_fault_is_explained_and_passes(start, model, fault, cause):
    sheet = Sheet(start(model, min_interval=0))
    daemon = sheet.daemon
    sheet.paint()
    daemon.call("sleep")
    daemon.call("set", values={"sim-fault": fault})
    error = daemon.error("draw", ops=[rect(0, 0, 9, 9)], refresh="full")
    assert error.name == "busy-line"
    assert all(part in error.message for part in ("desk", "BUSY", cause)), error.message
    assert not sheet.sim()["high_voltage"]

    daemon.call("set", values={"sim-fault": "none"})
    assert sheet.paint() == "full"


@pytest.mark.parametrize("model", [*EPAPER, LCD, AMOLED])
def test_a_failed_transfer_leaves_the_chip_safe(start, model):
    sheet = Sheet(start(model))
    sheet.paint()
    sheet.daemon.call("set", values={"sim-fault": "spi-error"})
    assert sheet.daemon.error("refresh", mode="full").name == "device"
    assert not sheet.sim()["high_voltage"] and not sheet.sim()["lit"]
    sheet.daemon.call("set", values={"sim-fault": "none"})
    assert sheet.paint((0, 0, 9, 9)) == "full"


@pytest.mark.parametrize("model, second", [(UC8151, "full"), (SSD1681, "full"),
                                           (SSD1683, "partial")])
def test_without_busy_it_waits_the_worst_case(start, model, second):
    sheet = Sheet(start(model, busy="none"))
    assert sheet.paint() == "full"
    assert sheet.paint((8, 8, 20, 20), refresh="partial") == second
    sheet.daemon.call("sleep")
    assert sheet.paint((9, 9, 20, 20), refresh="partial") == second


def test_without_busy_a_uc8151_gets_no_register_waveform(new_daemon):
    daemon = new_daemon()
    daemon.args = ["--trace", daemon.folder / "trace"]
    daemon.configure({"desk": {"model": UC8151, "busy": "none"}})
    sheet = Sheet(daemon.start())
    sheet.paint()
    sheet.paint((8, 8, 20, 20), refresh="partial")
    assert daemon.stop() == 0
    sent = {line[2:] for line in (daemon.folder / "trace").read_text().splitlines()
            if line.startswith("c ")}
    assert "12" in sent and not sent & {"20", "21", "22", "23", "24", "2A", "30"}


def test_four_greys_then_a_full_refresh_before_the_next_partial(start):
    sheet = Sheet(start(SSD1683, grey="yes"))
    assert sheet.paint() == "grey"
    assert sheet.paint((10, 10, 30, 30)) == "grey"
    assert sheet.paint(colors="black-white", refresh="partial") == "full"
    assert sheet.paint((10, 10, 30, 30), colors="black-white") == "partial"
    assert sheet.paint((50, 50, 30, 30)) == "grey"
    assert sheet.sim()["refreshes"] == {"grey": 3, "full": 1, "partial": 1, "fast": 0}


@pytest.mark.parametrize("model", [SSD1683, "waveshare-2in13-v4"])
def test_fast_is_opt_in_and_leaves_nothing_behind(start, model):
    assert Sheet(start(model)).paint(refresh="fast") == "full"
    sheet = Sheet(start(model, fast="yes"))
    kinds = ["full", "fast", "partial", "full"]
    assert [sheet.paint((8, 8, 20, 20), refresh=kind) if index else sheet.paint(refresh=kind)
            for index, kind in enumerate(kinds)] == kinds
    assert sheet.sim()["refreshes"] == {"full": 2, "fast": 1, "partial": 1, "grey": 0}


@pytest.mark.parametrize("model", EPAPER)
@pytest.mark.parametrize("celsius", [-7, 31])
def test_the_controllers_sensor_is_read(start, model, celsius):
    sheet = Sheet(start(model, temperature="controller", sim_temperature=celsius,
                        temperature_min=-10))
    sheet.paint()
    assert sheet.daemon.status()["temperature"] == celsius


@pytest.mark.parametrize("model, values, registers", [
    (AMOLED, {"brightness": 50, "idle-mode": True},
     {"brightness": 128, "high_brightness": False, "idle_mode": True, "lit": True}),
    (AMOLED, {"high-brightness": True}, {"high_brightness": True, "idle_mode": False}),
    (LCD, {"contrast": 22, "invert": True}, {"contrast": 22, "inverted": True, "lit": True}),
])
@pytest.mark.parametrize("asleep", [False, True])
def test_controls_reach_the_chip(start, model, values, registers, asleep):
    sheet = Sheet(start(model))
    sheet.paint()
    if asleep:
        sheet.daemon.call("sleep")
    sheet.daemon.call("set", values=values)
    if asleep:
        sheet.daemon.call("wake")
    assert registers.items() <= sheet.sim().items()


def test_contrast_stops_at_the_glasses_voltage_limit(start):
    sheet = Sheet(start(LCD))
    sheet.paint()
    sheet.daemon.call("set", values={"contrast": 27})
    assert 8.9 < sheet.sim()["voltage"] <= 9.0
    assert "27" in sheet.daemon.error("set", values={"contrast": 28}).message


@contextlib.contextmanager
def costs_at_most(sheet, **limits):
    before = sheet.sim()
    yield
    after = sheet.sim()
    spent = {name: after[name] - before[name] for name in limits}
    assert all(0 < spent[name] <= limits[name] for name in limits), spent


def test_cost_of_a_full_refresh_from_sleep_to_sleep(start):
    sheet = Sheet(start(SSD1683))
    sheet.daemon.call("sleep")
    with costs_at_most(sheet, calls=100, delay=0.060):
        assert sheet.paint() == "full"
        sheet.daemon.call("sleep")


@pytest.mark.parametrize("planes", ["copy", "swap", "keep"])
def test_cost_of_a_small_partial(start, planes):
    sheet = Sheet(start(SSD1683, sim_planes=planes, sleep_after=0))
    sheet.paint()
    for box in [(101, 77, 40, 60), (121, 99, 60, 40)]:
        with costs_at_most(sheet, bytes=2000):
            assert sheet.paint(box) == "partial"


def test_cost_of_one_character_on_the_lcd(start):
    sheet = Sheet(start(LCD))
    sheet.paint()
    with costs_at_most(sheet, bytes=64):
        sheet.paint((61, 23, 10, 16))


@pytest.mark.parametrize("mode", ["auto", "full"])
@pytest.mark.parametrize("lanes", [1, 4])
def test_cost_of_an_amoled_frame(start, lanes, mode):
    sheet = Sheet(start(AMOLED, sim_lanes=lanes))
    sheet.paint()
    with costs_at_most(sheet, bytes=1.01 * AMOLED_PIXEL_BYTES, calls=135):
        sheet.paint(refresh=mode)


def test_cost_of_two_corners_of_the_amoled(start):
    sheet = Sheet(start(AMOLED))
    sheet.paint()
    with costs_at_most(sheet, bytes=4000):
        sheet.paint((1, 1, 20, 20), (389, 481, 20, 20))
