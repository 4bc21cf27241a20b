# SPDX-License-Identifier: MIT
"""Every op, wholly outside the picture or with no size, draws nothing and harms nothing."""

import io
import itertools

import pytest
from PIL import Image

from harness import AMOLED, LCD, RpcError, b64


def png():
    file = io.BytesIO()
    Image.new("L", (4, 4), 128).save(file, "PNG")
    return b64(file.getvalue())


def every_op(x, y, w, h):
    box, points = {"x": x, "y": y, "w": w, "h": h}, [[x, y], [x + w, y], [x, y + h]]
    centre = {"x": x, "y": y, "fill": "ink"}
    return [
        {"op": "clear", "color": "ink", **box}, {"op": "rect", "radius": 9, "fill": "gray", **box},
        {"op": "line", "points": points}, {"op": "polygon", "points": points, "fill": "ink"},
        {"op": "circle", "r": w, **centre}, {"op": "ellipse", "rx": w, "ry": h, **centre},
        {"op": "arc", "r": h, "start": 0, "end": 90, **centre},
        {"op": "progress", "value": 50, **box}, {"op": "plot", "values": [1, 2], **box},
        {"op": "plot", "values": [1, 2], "style": "bars", **box},
        {"op": "text", "text": "Ag", "background": "gray", **box},
        {"op": "text", "text": "Ag", "fit": True, **box},
        {"op": "image", "data": png(), **box},
        {"op": "pixels", "format": "grey", "data": b64(b"\x80" * w * h), **box},
        {"op": "qr", "text": "a", **box}, {"op": "barcode", "text": "a", **box}]


@pytest.mark.parametrize("model", [LCD, AMOLED])
def test_outside(start, model):
    daemon = start(model)
    for x, y in [(9000, 0), (0, 9000), (-9000, 0), (0, -9000), (-9000, 9000)]:
        *others, qr, barcode = every_op(x, y, 90, 60)
        daemon.draw(*others)
        for code in qr, barcode:
            assert daemon.error("draw", ops=[code]).name == "does-not-fit"
    assert len(daemon.glass().getcolors()) == 1


@pytest.mark.parametrize("model", [LCD, AMOLED])
def test_without_size(start, model):
    daemon = start(model)
    for w, h in itertools.product([0, 1], repeat=2):
        for op in every_op(60, 30, w, h):
            try:
                daemon.draw(op, refresh="none")
            except RpcError as error:
                assert error.name in ("invalid-params", "does-not-fit"), op
    daemon.call("refresh")
    assert len(daemon.glass().crop((0, 0, 40, 64)).getcolors()) == 1
