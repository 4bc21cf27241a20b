# SPDX-License-Identifier: MIT
"""The shipped models, their names and their documentation."""

import json
import re
import subprocess

import pytest

from harness import EPDD, SOURCE, same
from patterns import Sheet

FOLDER = SOURCE / "conf" / "models"
NAMES = sorted(path.stem for path in FOLDER.glob("*.conf"))
MANUAL = SOURCE / "docs" / "modules.md"

TRACES = {
    "gdew026m01": "uc8151-gxepd2_260_m01-*",
    "gdew026t0": "uc8151-gxepd2_260-*",
    "waveshare-2in9d": "uc8151-waveshare_2in9d-*",
    "waveshare-1in54b-v2": "ssd1681-*",
    "waveshare-4in2-v2": "ssd1683-*",
}


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    config = tmp_path_factory.mktemp("empty") / "epdd.conf"
    config.touch()
    listed = subprocess.check_output([EPDD, "--config", config, "--list-models"])
    return json.loads(listed)


@pytest.mark.parametrize("model", NAMES)
def test_every_model_from_test_card_to_wake(start, model):
    daemon = start(model, min_interval=0)
    sheet = Sheet(daemon)
    daemon.ctl("test-card")
    card = daemon.glass()
    assert card.convert("L").getextrema() == (0, 255) and same(card, daemon.screenshot())

    sheet.paint()
    expected = "partial" if "partial" in sheet.panel["modes"] else "full"
    assert sheet.paint((sheet.picture.width - 21, 9, 21, 30)) == expected
    daemon.ctl("sleep")
    assert sheet.sim()["asleep"] and not sheet.sim()["lit"]
    daemon.ctl("wake")
    assert not sheet.sim()["asleep"]
    sheet.check()
    assert sheet.paint((5, 20, 30, 21)) == expected
    assert sheet.paint((5, 20, 30, 21), refresh="full") == "full"


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
@pytest.mark.parametrize("model", ["waveshare-2in13-v4", "waveshare-2in13b-v4"])
def test_a_width_of_122_in_every_rotation(start, model, rotation):
    sheet = Sheet(start(model, rotation=rotation))
    width, height = sheet.picture.size
    sheet.paint()
    sheet.paint((0, 0, 3, 9), (width - 3, 0, 3, 9), (0, height - 3, 9, 3),
                (width - 9, height - 3, 9, 3))


def test_the_catalog_is_whole(catalog):
    models = catalog["models"]
    assert [model["name"] for model in models] == NAMES and len(NAMES) >= 25
    assert all(model["evidence"] != "none" and model["source"] for model in models)
    names = [name.lower().replace("_", "-")
             for model in models for name in (model["name"], *model["aliases"])]
    assert len(set(names)) == len(names)
    presets = {wiring["name"] for wiring in catalog["wirings"]}
    assert {model["wiring"] for model in models if "wiring" in model} <= presets


def test_no_code_names_a_model(catalog):
    code = "".join(path.read_text() for path in (SOURCE / "daemon").rglob("*.c"))
    assert not [name for name in NAMES if f'"{name}"' in code]


@pytest.mark.parametrize("typed, name", [
    ("epd2in13_V4", "waveshare-2in13-v4"), ("EPD2IN13-v4", "waveshare-2in13-v4"),
    ("GDEY042T81", "waveshare-4in2-v2"), ("AES400300B00", "aes400300b00")])
def test_aliases_in_any_letter_case(start, typed, name):
    assert start(typed).status()["model"] == name


@pytest.mark.parametrize("typed, hint", [
    ("epd2in13_V5", '"epd2in13_V'), ("aes400300boo", '"aes400300b00"'),
    ("2in9", '"waveshare-2in9-v2"'), ("ILI9341", '"adafruit-tft-2in4"'),
    ("no-such-thing", "epdctl models")])
def test_an_unknown_name_gets_suggestions(typed, hint):
    done = subprocess.run([EPDD, "--check", "--simulate", typed], capture_output=True, text=True)
    assert done.returncode != 0 and hint in done.stderr, done.stderr


def table_row(model):
    cells = [f"`{model['name']}`", model["title"], ", ".join(model["aliases"]),
             model["controller"].upper(), f"{model['width']}x{model['height']}", model["colors"],
             f"{model['evidence']}: {model['source']}"]
    return "| " + " | ".join(cells) + " |"


def test_the_manual_lists_every_model_as_it_is(catalog):
    table = MANUAL.read_text().split("## Model files")[0]
    rows = [line for line in table.splitlines() if line.startswith("| `")]
    assert rows == [table_row(model) for model in catalog["models"]]


def test_the_manual_names_every_key():
    source = "".join((SOURCE / "daemon" / "config" / name).read_text()
                     for name in ("model.c", "commands.c"))
    keys = set(re.findall(r'(?:MODEL\(|KEY\(|\.name = )"([a-z-]+)"', source))
    assert len(keys) > 30 and not [key for key in keys if f"`{key}`" not in MANUAL.read_text()]


def test_the_guides_example_is_the_shipped_file():
    example = re.search(r"## Add your module.*?```ini\n(.*?)```", MANUAL.read_text(), re.S)[1]
    assert (FOLDER / "ea-dogm128.conf").read_text().endswith(example)


def commands(lines, opcode_mark, data_mark):
    found = []
    for line in lines:
        if line.startswith(opcode_mark):
            found.append(b"")
        if line.startswith((opcode_mark, data_mark)):
            found[-1] += bytes.fromhex(line[len(opcode_mark):].split("#")[0])
    return found


def test_evidence_from_traces_is_in_the_traces(catalog, reference):
    assert set(TRACES) == {model["name"] for model in catalog["models"]
                           if model["evidence"] == "trace"}
    for name, pattern in TRACES.items():
        recorded = {command.rstrip(b"\0") for path in (reference / "traces").glob(pattern + "trace")
                    for command in commands(path.read_text().splitlines(), "c ", "d ")}
        listed = commands((FOLDER / f"{name}.conf").read_text().splitlines(), "send = ", "data = ")
        assert listed and not {command.rstrip(b"\0") for command in listed} - recorded, name
