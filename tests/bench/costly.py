# SPDX-License-Identifier: MIT
"""The costliest requests that the limits allow. Each function gives a batch of them."""

import base64
import io
import random

from PIL import Image

HUGE_LAYER = "huge"


def draw(ops, **params):
    return [("draw", {"layer": HUGE_LAYER, "ops": ops, "refresh": "auto", "force": True, **params})]


def scribble(limits):
    rng, side = random.Random(1), limits["layer_side"]
    return [[rng.randrange(side), rng.randrange(side)] for _ in range(limits["points"])]


def as_many_as_fit(limits, op, values):
    return draw([op] * min(limits["ops"], limits["values"] // values))


def rects(limits):
    side = limits["layer_side"]
    return draw([{"op": "rect", "w": side, "h": side, "fill": "#80402080"}] * limits["ops"])


def circles(limits):
    middle = limits["layer_side"] // 2
    return draw([{"op": "circle", "x": middle, "y": middle, "r": middle, "fill": "grey",
                  "width": limits["stroke_width"]}] * limits["ops"])


def polygons(limits):
    return as_many_as_fit(limits, {"op": "polygon", "points": scribble(limits), "fill": "grey"},
                          3 * limits["points"] + 5)


def lines(limits):
    return as_many_as_fit(limits, {"op": "line", "points": scribble(limits),
                                   "width": limits["stroke_width"]}, 3 * limits["points"] + 5)


def plots(limits):
    side = limits["layer_side"]
    return as_many_as_fit(limits, {"op": "plot", "w": side, "h": side, "fill": "grey",
                                   "values": [y for _, y in scribble(limits)],
                                   "width": limits["stroke_width"]}, limits["points"] + 9)


def texts(limits, text, **fields):
    return draw([{"op": "text", "text": text, **fields}] *
                (limits["message_bytes"] // 4 // limits["text_bytes"]))


def piled_accents(limits):
    return texts(limits, "W" + "\u0338" * (limits["text_bytes"] // 2 - 1), size=limits["font_size"])


def fitted_texts(limits):
    return texts(limits, "a \u05d0\u0628\u4e00 " * (limits["text_bytes"] // 10), fit=True)


def every_font_size(limits):
    return draw([{"op": "text", "text": "W@MQ&%", "size": i % limits["font_size"] + 1,
                  "weight": 100 + i % 900} for i in range(limits["ops"])])


def codes(limits):
    side = limits["layer_side"]
    return draw([{"op": "qr", "text": "x" * 2000, "w": side, "h": side}] * limits["ops"])


def pictures(limits):
    file, side = io.BytesIO(), int(limits["unreduced_pixels"] ** 0.5)
    Image.new("RGBA", (side, side), "#80402080").save(file, "PNG")
    data = base64.b64encode(file.getvalue()).decode()
    return draw([{"op": "image", "data": data}] * (limits["message_bytes"] // 2 // len(data)))


def pixels(limits):
    side = limits["layer_side"]
    data = base64.b64encode(random.Random(1).randbytes(4 * side * side)).decode()
    return draw([{"op": "pixels", "format": "rgba", "w": side, "h": side, "data": data}])


def dry_runs(limits):
    return draw([{"op": "clear", "color": "#80402080"}], dry_run=True) * limits["batch"]


def resizes(limits):
    return [("layer.set", {"name": HUGE_LAYER, "w": limits["layer_side"] - i % 2, "refresh": "auto",
                           "force": True}) for i in range(limits["batch"])]


BATCHES = [rects, circles, polygons, lines, plots, piled_accents, fitted_texts, every_font_size,
           codes, pictures, pixels, dry_runs, resizes]
