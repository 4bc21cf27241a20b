# SPDX-License-Identifier: MIT
"""Shapes, charts, colours and the rules that all ops share."""

import json
import random
import re

import pytest
from PIL import Image

from drawing import (GREY4, MONO, RGB888, THREE_COLOR, block, colors, dots, ink, ink_box, op,
                     refusal, scan, shown, tone)
from harness import AMOLED, BLACK, RED, SOURCE, WHITE, rect, same


def test_rectangles_take_exactly_their_pixels(start):
    daemon = start(**MONO)
    box = {"x": 5, "y": 7, "w": 20, "h": 10}
    assert dots(shown(daemon, op("rect", **box, fill="ink"))) == block(5, 7, 20, 10)
    assert dots(shown(daemon, op("rect", **box))) == block(5, 7, 20, 10) - block(6, 8, 18, 8)
    assert dots(shown(daemon, op("rect", **box, width=3))) == \
        block(5, 7, 20, 10) - block(8, 10, 14, 4)
    assert dots(shown(daemon, rect(-5, -5, 8, 7), rect(398, 299, 50, 50), rect(9, 9, 0, 5))) == \
        block(0, 0, 3, 2) | block(398, 299, 2, 1)
    rounded = dots(shown(daemon, op("rect", **box, radius=4, fill="ink")))
    assert (5, 7) not in rounded and block(9, 7, 12, 10) | block(5, 11, 20, 2) < rounded


def test_a_thin_line_has_one_pixel_a_step_from_either_end(start):
    daemon = start(**MONO)
    rng = random.Random(1)
    for dx, dy in [(40, 0), (0, 40), (30, 30), (40, 20), (0, 0)] + \
            [(rng.randint(-60, 60), rng.randint(-60, 60)) for _ in range(8)]:
        ends = [[100, 100], [100 + dx, 100 + dy]]
        line = dots(shown(daemon, op("line", points=ends)))
        axis = int(abs(dy) > abs(dx))
        assert len(line) == len({dot[axis] for dot in line}) == max(abs(dx), abs(dy)) + 1
        assert {tuple(end) for end in ends} <= line
        assert line == dots(shown(daemon, op("line", x1=100 + dx, y1=100 + dy, x2=100, y2=100)))


@pytest.mark.parametrize("panel", [MONO, RGB888], ids=["crisp", "smooth"])
def test_straight_lines_fill_whole_pixels_at_any_width(start, panel):
    daemon = start(**panel)
    for width in (1, 2, 3, 4):
        glass = shown(daemon, op("line", x1=10, y1=20, x2=29, y2=20, width=width, stroke="black"),
                      op("line", x1=50, y1=39, x2=50, y2=30, width=width, stroke="black"))
        assert dots(glass) == block(10, 20 - width // 2, 20, width) | \
            block(50 - width // 2, 30, width, 10)
        assert colors(glass) == {BLACK, WHITE}


def test_a_long_wide_polyline_has_no_seams(start):
    points = [[x, 50] for x in range(10, 300, 3)]
    assert dots(shown(start(**MONO), op("line", points=points, width=5))) == block(10, 48, 289, 5)


def test_thin_ovals_are_closed_single_and_symmetric(start):
    daemon = start(**MONO)
    for rx, ry in [(5, 5), (12, 12), (47, 47), (60, 25)]:
        shape = op("circle", r=rx) if rx == ry else op("ellipse", rx=rx, ry=ry)
        glass = shown(daemon, {**shape, "x": 100, "y": 100})
        assert ink_box(glass) == (100 - rx, 100 - ry, 101 + rx, 101 + ry)
        ring = dots(glass)
        assert ring == {(200 - x, y) for x, y in ring} == {(x, 200 - y) for x, y in ring}
        assert all(len(block(x - 1, y - 1, 3, 3) & ring) == 3 for x, y in ring)


def test_shapes_are_smooth_in_colour(start):
    glass = shown(start(**RGB888), op("circle", x=50, y=50, r=30, fill="red", stroke="blue",
                                      width=4))
    assert glass.getpixel((50, 50)) == RED and glass.getpixel((50, 22)) == (0, 0, 255)
    assert len(colors(glass)) > 20


def test_arcs_run_clockwise_from_twelve(start):
    daemon = start(**MONO)

    def arc(**fields):
        return shown(daemon, op("arc", x=100, y=100, r=40, **fields))

    assert ink_box(arc(end=90)) == (100, 60, 141, 101)
    assert ink_box(arc(start=270, end=90, width=6)) == (60, 60, 141, 101)
    assert ink_box(arc(start=30, end=30)) is None
    assert same(arc(end=360), shown(daemon, op("circle", x=100, y=100, r=40)))
    pie = arc(start=90, end=360, fill="ink")
    assert pie.getpixel((110, 90)) == WHITE and pie.getpixel((90, 90)) == BLACK


def test_a_polygon_includes_its_outline(start):
    daemon = start(**MONO)
    square = [[10, 10], [19, 10], [19, 19], [10, 19]]
    assert dots(shown(daemon, op("polygon", points=square, fill="ink"))) == block(10, 10, 10, 10)
    assert dots(shown(daemon, op("polygon", points=square))) == \
        block(10, 10, 10, 10) - block(11, 11, 8, 8)
    assert block(10, 9, 10, 3) | block(9, 10, 3, 10) < \
        dots(shown(daemon, op("polygon", points=square, width=3)))


def test_grey_is_a_pattern_fixed_to_the_grid(start):
    daemon = start(**MONO)
    for level in (32, 128, 200):
        grey = f"#{level:02x}{level:02x}{level:02x}"
        whole = shown(daemon, rect(0, 0, 64, 64, grey))
        assert abs(tone(whole.crop((0, 0, 64, 64))) - level) < 3
        assert same(whole, shown(daemon, rect(0, 0, 13, 64, grey), rect(13, 0, 51, 64, grey)))
        assert daemon.draw(rect(5, 3, 21, 17, grey))["refresh"] == "none"


def test_a_light_thin_line_shows_on_every_row(start):
    lines = [op("line", x1=0, y1=y, x2=99, y2=y, stroke="silver") for y in range(0, 24, 3)]
    assert {y for _, y in dots(shown(start(**MONO), *lines))} == set(range(0, 24, 3))


def test_tints_mix_the_inks_that_the_panel_has(start):
    daemon = start(**THREE_COLOR)
    for fill, inks in [("#f99", {RED, WHITE}), ("maroon", {RED, BLACK}), ("crimson", {RED}),
                       ("grey", {BLACK, WHITE}), ("green", {BLACK, WHITE})]:
        assert colors(shown(daemon, op("clear", color=fill))) == inks, fill
    assert colors(shown(start(**GREY4), op("clear", color="#555"))) == {(85, 85, 85)}


@pytest.mark.parametrize("panel", [MONO, RGB888], ids=["dots", "blended"])
def test_translucent_colour_darkens_what_is_beneath(start, panel):
    daemon = start(**panel)
    veil, area = rect(0, 0, 64, 64, "#00000080"), (0, 0, 64, 64)
    assert abs(tone(shown(daemon, rect(0, 0, 64, 64, "grey"), veil).crop(area)) - 64) < 4
    shown(daemon, rect(0, 0, 64, 64, "grey"))
    daemon.draw(veil)
    assert abs(tone(daemon.glass().crop(area)) - 64) < 4


def test_clear_leaves_paper_on_the_base_and_nothing_on_a_layer(start):
    daemon = start(AMOLED)
    shown(daemon, op("clear", x=0, y=0, w=10, h=10))
    daemon.call("layer.set", name="top", w=30, h=10)
    daemon.draw(op("clear", color="red"), layer="top")
    daemon.draw(op("clear", x=5, w=10), rect(28, 0, 2, 10, "blue"), layer="top")
    assert [daemon.glass().getpixel((x, 5)) for x in (2, 7, 12, 20, 29)] == \
        [RED, BLACK, WHITE, RED, (0, 0, 255)]


def test_progress_fills_its_share(start):
    daemon = start(**MONO)
    frame = block(0, 0, 104, 12) - block(1, 1, 102, 10)
    for fields, length in [({"value": 100}, 100), ({"value": 30}, 30), ({"value": -5}, 0),
                           ({"value": 15, "min": 10, "max": 20}, 50), ({"value": 999}, 100)]:
        daemon.draw(op("progress", w=104, h=12, **fields))
        assert dots(daemon.glass()) == frame | block(2, 2, length, 8)


def test_plots(start):
    daemon = start(**MONO)

    def plot(values, **fields):
        return dots(shown(daemon, op("plot", w=41, h=21, values=values, **fields)))

    assert {(0, 20), (20, 0), (40, 10)} < plot([1, 3, 2]) < block(0, 0, 41, 21)
    assert plot([7, 7]) == block(0, 10, 41, 1)
    assert plot([1, 1, None, 1, 1], min=0, max=1) == block(0, 0, 11, 1) | block(30, 0, 11, 1)
    assert plot([1, 1], min=0, max=2, fill="ink") == block(0, 10, 41, 11)
    assert plot([0, 9, 0, 9], width=5) < block(0, 0, 41, 21)
    assert plot([2, -1], style="bars") == block(2, 0, 15, 14) | block(22, 14, 15, 7)
    assert plot([]) == plot([None]) == plot([0, 0], style="bars") == set()


MISTAKES = [
    (op("rectangle"), "invalid-params", 'ops[1]: "op": unknown value "rectangle"'),
    ({"x": 1}, "invalid-params", 'ops[1]: "op": this field is required'),
    (7, "invalid-params", "ops[1]: expected an object"),
    (op("rect", w=1, h=1, fil="red"), "invalid-params",
     'ops[1] (rect): unknown field "fil"; did you mean "fill"?'),
    (op("rect", w=1), "invalid-params", '"h": this field is required'),
    (rect(0.5, 0, 1, 1), "invalid-params", '"x": must be a whole number from -16384 to 16384'),
    (rect(0, 0, 1, 1, "gren"), "invalid-params", '"fill": unknown colour "gren"; did you mean'),
    (op("line", x1=1, y1=1, x2=2), "invalid-params", '"y2": give either "points"'),
    (op("line", points=[[1, 1], [2]]), "invalid-params", '"points": item 1 must be [x, y]'),
    (op("polygon", points=[[1, 1]]), "invalid-params", "at least 3 points"),
    (op("line", points=[[1, 1]] * 10001), "limit", "the limit is 10000"),
    (op("progress", w=9, h=9, value=1, max=0), "invalid-params", '"max": must be greater'),
    (op("plot", w=9, h=9, values=[1, "2"]), "invalid-params", "item 1 must be a number"),
    (op("text", text="a" * 16385), "limit", "the limit is 16384"),
    (op("text", text="a", size=1025), "invalid-params", "from 1 to 1024"),
]


def test_a_mistake_is_named_and_nothing_is_drawn(start):
    daemon = start(**MONO)
    for mistake, name, words in MISTAKES:
        error = refusal(daemon, rect(0, 0, 9, 9), mistake)
        assert error.name == name and words in error.message, error.message
    assert refusal(daemon, *[op("clear")] * 10001).name == "limit"
    daemon.call("refresh")
    assert ink_box(daemon.glass()) is None


def test_extreme_shapes_do_no_harm(start):
    daemon = start(**THREE_COLOR)
    rng = random.Random(2)

    def number(low):
        return rng.choice([0, 1, 2, 199, 200, 16384, rng.randint(low, 300), low])

    ops = []
    for _ in range(12):
        at = {"x": number(-16384), "y": number(-16384)}
        box = {**at, "w": number(0), "h": number(0)}
        line = {"stroke": rng.choice(["red", "#08f", "#00000040"]),
                "width": rng.choice([0, 1, 2, 1024])}
        points = [[number(-16384), number(-16384)] for _ in range(20)]
        ops += [op("rect", **box, **line, radius=number(0), fill="pink"),
                op("ellipse", **at, **line, rx=number(0), ry=number(0)),
                op("arc", **at, **line, r=number(0), end=rng.uniform(-3600, 3600)),
                op("progress", **box, **line, value=1e30, radius=number(0)),
                op("plot", **box, **line, values=[1e30, -1e30, None, 0], fill="grey"),
                op("line", points=points, **line), op("polygon", points=points, **line)]
    assert dots(shown(daemon, *ops, op("clear"), rect(1, 2, 3, 4))) == block(1, 2, 3, 4)


def test_the_manuals_examples_draw_something(start):
    daemon = start(**MONO)
    examples = re.findall(r"```json\n(.*?)```", (SOURCE / "docs/drawing.md").read_text(), re.S)
    assert len(examples) >= 7
    for example in examples:
        assert ink_box(shown(daemon, *json.loads(example))), example


def test_the_weather_example_fills_its_panel(start):
    daemon = start(**MONO)
    daemon.ctl("draw", SOURCE / "client/examples/weather.json")
    assert ink(daemon.glass()).width == 400 and 280 < ink(daemon.glass()).height < 300


def test_the_shelf_label_scans(start):
    daemon = start(**THREE_COLOR)
    daemon.ctl("draw", SOURCE / "client/examples/shelf-label.json")
    glass = daemon.glass()
    assert same(glass.crop((0, 0, 200, 4)), Image.new("RGB", (200, 4), RED))
    assert scan(glass) == ["EAN-13:2001234567893", "QR-Code:example.org/42"]
