# SPDX-License-Identifier: MIT
"""Several programs on one panel."""

import base64
import io
import os

import pytest
from PIL import Image

from harness import AMOLED, BLACK, LCD, SSD1683, WHITE, pixels_op, rect, same, wait_until
from patterns import noise

needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="connecting as other users needs root")


def test_a_layer_has_its_own_coordinates_and_clips(start):
    daemon = start(AMOLED)
    daemon.draw({"op": "clear", "color": "blue"})
    daemon.call("layer.set", name="box", x=100, y=50, w=20, h=10)
    daemon.draw(rect(10, -5, 500, 500, "red"), layer="box")

    glass = daemon.glass()
    assert glass.getchannel("R").getbbox() == (110, 50, 120, 60)
    assert glass.getpixel((105, 55)) == (0, 0, 255)


def test_stacking_hiding_moving_and_resizing(start):
    daemon = start(AMOLED)
    for name in "red", "lime":
        daemon.call("layer.set", name=name, w=10, h=10)
        daemon.draw({"op": "clear", "color": name}, layer=name)

    def change(name, **fields):
        daemon.call("layer.set", name=name, refresh="auto", **fields)
        return daemon.glass()

    assert daemon.glass().getpixel((0, 0)) == (0, 255, 0)
    assert change("red", z=5).getpixel((0, 0)) == (255, 0, 0)
    assert [layer["name"] for layer in daemon.call("layer.list")["layers"]] == ["lime", "red"]
    assert change("red", hidden=True).getpixel((0, 0)) == (0, 255, 0)
    assert change("lime", x=-4, y=496).getbbox() == (0, 496, 6, 502)
    assert change("lime", x=20, y=20, w=30, h=4).getbbox() == (20, 20, 30, 24)


def test_a_drawing_that_a_layer_hides_gets_a_warning(start):
    daemon = start(AMOLED)
    daemon.call("layer.set", name="low", x=90, y=40)
    daemon.call("layer.set", name="lid", x=100, y=50, w=20, h=10)

    def warning(*box, layer=None):
        before = daemon.glass()
        result = daemon.draw(rect(*box, "red"), layer=layer)
        assert same(daemon.glass(), before) == ("warning" in result)
        daemon.draw({"op": "clear"}, layer=layer)
        return result.get("warning", "")

    daemon.draw(rect(0, 0, 19, 10, "blue"), layer="lid")
    assert '"lid" covers' in warning(100, 50, 19, 10)
    assert '"lid" covers' in warning(10, 10, 5, 5, layer="low")
    assert not warning(100, 50, 20, 10)
    assert not warning(99, 50, 19, 10)
    assert not warning(0, 0, 5, 5, layer="lid")
    daemon.draw(rect(0, 0, 19, 10, "blue"), layer="lid")
    daemon.call("layer.set", name="lid", hidden=True, refresh="auto")
    assert not warning(100, 50, 19, 10)


def test_a_half_transparent_layer_blends(start):
    daemon = start(AMOLED, pixel_format="rgb888")
    daemon.draw({"op": "clear", "color": "#0000ff"})
    daemon.call("layer.set", name="veil")
    daemon.draw(rect(0, 0, 10, 10, "#ff000080"), layer="veil")
    assert daemon.glass().getpixel((5, 5)) == (128, 0, 127)


@pytest.mark.parametrize("going", ["removed", "expired", "disconnected"])
def test_what_was_beneath_comes_back(start, going):
    daemon = start(SSD1683)
    daemon.draw({"op": "text", "x": 4, "y": 4, "text": "beneath"})
    beneath = daemon.glass()
    client = daemon.connect()
    client.call("layer.set", name="alert", h=60, tied=going == "disconnected")
    client.draw({"op": "clear", "color": "black"}, layer="alert")
    assert daemon.glass().getpixel((399, 59)) == BLACK
    daemon.call("subscribe")

    if going == "removed":
        client.call("layer.remove", name="alert")
    elif going == "expired":
        client.call("layer.set", name="alert", ttl="20ms")
    else:
        client.close()

    daemon.client.notification("event", type="layer", name="alert",
                               action="expired" if going == "expired" else "removed")
    daemon.client.notification("event", type="refresh")
    assert same(daemon.glass(), beneath)
    assert daemon.call("layer.list") == {"layers": []}


def test_a_layer_outlives_its_client_and_its_time_runs_on_through_a_restart(start):
    daemon = start(LCD)
    client = daemon.connect()
    client.call("layer.set", name="long", ttl="1h")
    client.call("layer.set", name="short")
    client.draw(rect(0, 0, 4, 4), layer="short")
    client.call("layer.set", name="short", ttl="300ms")
    daemon.restart()

    wait_until(lambda: len(daemon.call("layer.list")["layers"]) == 1)
    assert 3500 < daemon.call("layer.list")["layers"][0]["ttl"] < 3600
    wait_until(lambda: daemon.glass().getpixel((0, 0)) == WHITE)


@needs_root
def test_only_the_owner_and_root_may_change_a_layer(start):
    daemon = start(LCD)
    owner, other = daemon.connect_as(1001), daemon.connect_as(1002)
    owner.call("layer.set", name="mine")
    owner.draw(rect(0, 0, 4, 4), layer="mine")

    for method, params in [("layer.set", {"name": "mine", "hidden": True}),
                           ("layer.remove", {"name": "mine"}),
                           ("draw", {"layer": "mine", "ops": [{"op": "clear"}]}), ("reload", {})]:
        assert other.error(method, **params).name == "denied"
    other.draw(rect(8, 8, 4, 4))
    assert other.call("layer.list")["layers"][0]["owner"] == 1001
    assert daemon.glass().getpixel((0, 0)) == BLACK

    daemon.call("layer.remove", name="mine")
    assert daemon.glass().getpixel((0, 0)) == WHITE


@pytest.mark.parametrize("name", ["../up", "a/b", ".hidden", "", "x" * 49, "two\nlines", "\x1b[2J"])
def test_a_name_cannot_be_a_path_or_an_escape(start, name):
    error = start(LCD).error("layer.set", name=name)
    assert error.name == "invalid-params" and error.message.isprintable()


@pytest.mark.parametrize("x, y", [(-30, -9), (100, 40), (500, 0)])
def test_a_dry_run_on_a_layer_shows_what_the_drawing_does(start, x, y):
    daemon = start(LCD)
    daemon.call("layer.set", name="wide", x=x, y=y, w=200, h=90)
    daemon.draw(rect(5, 5, 60, 12), layer="wide")
    ops = [pixels_op(noise((50, 40), "black-white", 1), x=20, y=11)]
    result = daemon.call("draw", layer="wide", ops=ops, dry_run=True)
    daemon.draw(*ops, layer="wide")
    assert same(Image.open(io.BytesIO(base64.b64decode(result["data"]))).convert("RGB"),
                daemon.glass())


def test_a_dry_run_changes_nothing(start):
    daemon = start(LCD)
    result = daemon.call("draw", ops=[rect(0, 0, 4, 4)], dry_run=True, refresh="auto")
    assert (result["width"], result["format"]) == (128, "png")
    assert daemon.status()["frame"] == daemon.status()["refreshes"]["total"] == 0
    assert daemon.screenshot().getpixel((0, 0)) == WHITE
