# SPDX-License-Identifier: MIT
"""Which refresh runs, how requests merge, and that the glass always ends up right."""

import itertools
import random

import pytest
from PIL import Image

from harness import BLACK, LCD, RED, SIZES, SSD1681, SSD1683, UC8151, WHITE, rect, same

PARTIAL_MODELS = [UC8151, SSD1683]


def dots(daemon, count, **params):
    return [daemon.draw(rect(8 * i, 0, 4, 4), **params)["refresh"] for i in range(count)]


@pytest.mark.parametrize("model", PARTIAL_MODELS)
def test_auto_spends_the_ghosting_budget(start, model):
    daemon = start(model)
    assert dots(daemon, 8) == ["full"] + ["partial"] * 5 + ["full", "partial"]
    assert daemon.call("refresh")["refresh"] == "none"
    assert daemon.call("refresh", mode="full")["refresh"] == "full"

    status = daemon.status()
    for counts in status["refreshes"], status["sim"]["refreshes"]:
        assert (counts["full"], counts["partial"]) == (3, 6)
    assert (status["refreshes"]["total"], status["refreshes"]["rated"]) == (9, 1000000)
    assert status["last_refresh"]["kind"] == "full"
    assert not status["sim"]["high_voltage"]


def test_full_every_binds_a_requested_partial_too(start):
    daemon = start(SSD1683, full_every=1)
    assert dots(daemon, 2) == ["full", "partial"]
    result = daemon.draw(rect(99, 99, 4, 4), refresh="partial")
    assert result["refresh"] == "full" and "full-every" in result["note"]


def test_a_change_of_most_of_the_picture_is_full(start):
    daemon = start(SSD1683)
    daemon.draw({"op": "clear"})
    assert daemon.draw(rect(0, 0, 400, 120))["refresh"] == "partial"
    assert daemon.draw(rect(0, 120, 400, 180))["refresh"] == "full"


def test_fast_is_opt_in_and_says_when_it_falls_back(start):
    daemon = start({"plain": {"model": SSD1683}, "quick": {"model": SSD1683, "fast": "on"}})
    for panel in "plain", "quick":
        assert daemon.call("refresh", panel=panel, mode="fast")["refresh"] == "full"

    result = daemon.draw(rect(0, 0, 8, 8), panel="plain", refresh="fast")
    assert result["refresh"] == "full" and "fast = on" in result["note"]
    assert daemon.draw(rect(0, 0, 8, 8), panel="quick", refresh="fast") == {
        "frame": 1, "refresh": "fast"}
    assert daemon.status("quick")["sim"]["refreshes"]["fast"] == 1
    assert daemon.glass("quick").getpixel((0, 0)) == BLACK


@pytest.mark.parametrize("model, planes, loses_ram", itertools.product(
    PARTIAL_MODELS, ["copy", "swap", "keep"], ["yes", "no"]))
def test_the_glass_follows_any_sequence(start, model, planes, loses_ram):
    rng = random.Random(f"{model} {planes} {loses_ram}")
    daemon = start(model, sim_planes=planes, sim_sleep_loses_ram=loses_ram, full_every=1000)
    width, height = SIZES[model]
    expected, kinds = Image.new("RGB", (width, height), WHITE), []
    steps = ["draw"] * 34 + ["hidden"] * 4 + ["sleep"] * 6 + ["wake", "restart", "restart", "kill"]
    rng.shuffle(steps)

    for step in steps + ["draw"]:
        if step in ("sleep", "wake"):
            daemon.call(step)
        elif step == "restart":
            daemon.restart()
        elif step == "kill":
            daemon.kill()
            daemon.start()
        else:
            x, y = rng.randrange(-8, width), rng.randrange(-8, height)
            w, h = (rng.choice([1, 2, 9, rng.randrange(1, 120)]) for _ in "wh")
            color = rng.choice([BLACK, BLACK, WHITE])
            expected.paste(color, (x, y, x + w, y + h))
            kinds.append(daemon.draw(rect(x, y, w, h, "#%02x%02x%02x" % color),
                                     refresh="auto" if step == "draw" else "none")["refresh"])
            assert step == "hidden" or same(daemon.glass(), expected), (steps, len(kinds))
    assert kinds.count("full") <= 2 and kinds.count("partial") >= 10


def stall(daemon, client, **params):
    """Starts a refresh that lasts until release() is called."""
    daemon.call("set", values={"sim-fault": "hang"}, **params)
    request = client.send("draw", ops=[rect(100, 100, 4, 4)], refresh="auto", **params)
    daemon.wait_for_state("refreshing", **params)
    return request


def release(daemon, **params):
    daemon.call("set", values={"sim-fault": "none"}, **params)


def test_requests_during_a_refresh_become_one(start):
    daemon = start(SSD1683)
    client = daemon.connect()
    daemon.draw({"op": "clear"})
    first = stall(daemon, client)

    later = [client.send("draw", ops=[rect(i % 400, i // 400, 1, 1)],
                         refresh="full" if i == 500 else "partial") for i in range(1000)]
    assert client.call("status")["frame"] == 1002
    assert not client.replies
    release(daemon)

    assert client.reply(first)["refresh"] == "partial"
    results = [client.reply(request) for request in later]
    assert {result["refresh"] for result in results} == {"full"}
    assert [result["frame"] for result in results] == list(range(3, 1003))
    assert "merged" in results[0]["note"]
    assert daemon.status()["refreshes"]["total"] == 3
    assert dict(map(reversed, daemon.glass().getcolors()))[BLACK] == 1000 + 16


def test_a_slow_panel_holds_up_no_other(start):
    daemon = start({"slow": {"model": SSD1681}, "lcd": {"model": LCD}})
    daemon.draw(rect(0, 0, 4, 4, "red"), panel="slow")
    client = daemon.connect()
    slow = stall(daemon, client, panel="slow")

    assert client.draw(rect(0, 0, 4, 4), panel="lcd")["refresh"] == "full"
    assert daemon.glass("lcd").getpixel((0, 0)) == BLACK
    assert not client.replies

    release(daemon, panel="slow")
    assert client.reply(slow)["refresh"] == "full"
    assert daemon.glass("slow").getpixel((0, 0)) == RED


def test_progress_gives_each_reason(start):
    daemon = start(SSD1683, sim_time_scale=0.02)
    client = daemon.connect()
    daemon.draw({"op": "clear"})
    stall(daemon, client)
    request = client.send("refresh", mode="full", progress=True)
    assert client.notification("progress")["reason"] == "queued"
    release(daemon)

    progress = client.notification("progress")
    assert [progress[key] for key in ("id", "panel", "reason")] == [request, "desk", "refreshing"]
    assert 0 <= progress["seconds_left"] <= 0.1
    assert client.reply(request)["refresh"] == "full"


def test_not_waiting_still_reaches_the_glass(start):
    daemon = start(SSD1683)
    daemon.call("subscribe", events=["refresh"])
    assert daemon.draw(rect(0, 0, 4, 4), wait=False)["refresh"] == "queued"
    event = daemon.client.notification("event")
    assert (event["type"], event["kind"], event["frame"]) == ("refresh", "full", 1)
    assert daemon.glass().getpixel((0, 0)) == BLACK
