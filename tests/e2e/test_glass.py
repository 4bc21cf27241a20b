# SPDX-License-Identifier: MIT
"""A picture of the panel's size arrives on the glass pixel for pixel, whichever way it is held."""

import io
import random

import pytest
from PIL import Image, ImageOps

from harness import AMOLED, BLACK, MODELS, RED, SIZES, SSD1681, SSD1683, WHITE, b64, rect, same


def noise(size, model, seed):
    rng = random.Random(seed)
    count = size[0] * size[1]
    if model == AMOLED:
        channels = [Image.frombytes("L", size, rng.randbytes(count)).point(
            lambda v, bits=bits: v >> (8 - bits) << (8 - bits) | v >> bits) for bits in (5, 6, 5)]
        return Image.merge("RGB", channels)
    inks = [BLACK, WHITE, RED] if model == SSD1681 else [BLACK, WHITE]
    image = Image.frombytes("P", size, rng.randbytes(count))
    image.putpalette([value for i in range(256) for value in inks[i % len(inks)]])
    return image.convert("RGB")


@pytest.mark.parametrize("model", MODELS)
def test_every_rotation_and_mirror(start, model):
    ways = {f"r{rotation}-{mirror}": {"model": model, "rotation": rotation, "mirror": mirror}
            for rotation in (0, 90, 180, 270) for mirror in ("no", "yes")}
    daemon = start(ways)
    for panel in daemon.call("panels")["panels"]:
        name, rotation = panel["name"], panel["rotation"]
        size = SIZES[model][::-1] if rotation % 180 else SIZES[model]
        assert (panel["width"], panel["height"]) == size
        picture, file = noise(size, model, name), io.BytesIO()
        picture.save(file, "PNG", compress_level=1)

        daemon.draw({"op": "image", "data": b64(file.getvalue())}, panel=name)

        seen = ImageOps.mirror(picture) if panel["mirror"] else picture
        assert same(daemon.glass(name), seen.rotate(-rotation, expand=True)), name
        assert same(daemon.screenshot(name, source="shown"), picture), name


def test_drawing_without_refresh_changes_only_the_framebuffer(start):
    daemon = start(SSD1683)
    assert daemon.error("screenshot", source="shown").name == "not-found"
    daemon.draw({"op": "clear"})

    assert daemon.call("draw", ops=[rect(0, 0, 8, 8)])["refresh"] == "none"

    assert daemon.screenshot().getpixel((0, 0)) == BLACK
    assert daemon.screenshot(source="shown").getpixel((0, 0)) == WHITE
    assert daemon.glass().getpixel((0, 0)) == WHITE
    daemon.call("refresh")
    assert daemon.glass().getpixel((0, 0)) == BLACK


def test_a_drawing_applies_whole_or_not_at_all(start):
    daemon = start(SSD1683)
    error = daemon.error("draw", ops=[rect(0, 0, 8, 8), {"op": "image", "data": b64(b"junk")}])
    assert error.name == "bad-picture"
    daemon.call("refresh")
    assert daemon.glass().getcolors() == [(400 * 300, WHITE)]


def test_simulate_needs_no_settings(new_daemon):
    daemon = new_daemon()
    daemon.args = ["--simulate", ",".join(MODELS), "--sim-output-dir", daemon.folder,
                   "--sim-time-scale", "0"]
    daemon.start()
    for model in MODELS:
        daemon.draw(rect(0, 0, 2, 2), panel=model)
        assert daemon.glass(model).size == SIZES[model]
        assert daemon.glass(model).getpixel((0, 0)) == (WHITE if model == AMOLED else BLACK)
