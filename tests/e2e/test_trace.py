# SPDX-License-Identifier: MIT
"""epdd --trace and epdd --replay."""

import re
import subprocess

import pytest
from PIL import Image

from harness import AMOLED, EPDD, LCD, PATIENCE, SSD1681, SSD1683, UC8151, same
from patterns import Sheet

ITEM = re.compile(r"#.*|reset|busy|delay \d+|c [0-9A-F]{2}|d( [0-9A-F]{2})+")

REFERENCE_MODELS = {"co5300-": AMOLED, "ssd1681-": SSD1681, "ssd1683-": SSD1683, "st7565r-": LCD,
                    "uc8151-gxepd2": UC8151, "uc8151-waveshare": "waveshare-2in9d"}


def replay(trace, model, *args):
    return subprocess.run([EPDD, "--replay", trace, "--simulate", model, *args], text=True,
                          capture_output=True, timeout=PATIENCE)


@pytest.mark.parametrize("model, keys", [
    (UC8151, {}), (UC8151, {"interface": "3-wire"}), (SSD1681, {}), (SSD1683, {"busy": "none"}),
    (SSD1683, {"half_duplex": "yes", "temperature": "controller"}), (LCD, {"interface": "8080"}),
    (LCD, {"interface": "6800"}), (AMOLED, {"sim_lanes": 4}), (AMOLED, {"interface": "3-wire"}),
], ids=lambda value: "-".join(map(str, value.values())) if isinstance(value, dict) else value)
def test_a_recording_replays_to_the_same_glass(start, tmp_path, model, keys):
    trace = tmp_path / "wire.trace"
    daemon = start(model, args=["--trace", trace], **keys)
    sheet = Sheet(daemon)
    sheet.paint()
    daemon.call("sleep")
    sheet.paint((9, 7, 41, 33))

    # Taken while the daemon runs: a hung one must leave its trace too.
    lines = trace.read_text().splitlines()
    assert [line for line in lines if not ITEM.fullmatch(line)] == []
    daemon.glass().save(tmp_path / "expected.png")
    (tmp_path / "sent.trace").write_text("\n".join([*lines, "expect expected.png"]))

    done = replay(tmp_path / "sent.trace", model, "--sim-output-dir", tmp_path / "out")
    assert done.returncode == 0, done.stderr
    with Image.open(tmp_path / "out" / f"{model}.png") as glass:
        assert same(glass, sheet.picture)

    daemon.restart()
    sheet.paint((0, 0, 8, 8))
    assert daemon.stop() == 0
    done = replay(trace, model)
    assert done.returncode == 0, done.stderr


def test_a_trace_shows_why_a_refresh_failed(start, tmp_path):
    daemon = start(SSD1683, args=["--trace", tmp_path / "wire.trace"], sim_fault="spi-error")
    daemon.error("refresh", mode="full")
    assert "\n# failed: an SPI transfer" in (tmp_path / "wire.trace").read_text()


def test_a_full_disk_costs_only_the_trace(start):
    daemon = start(SSD1683, args=["--trace", "/dev/full"])
    Sheet(daemon).paint()
    assert daemon.log().count("is incomplete") == 1


def test_the_shipped_models_replay_the_reference_traces(reference):
    traces = sorted((reference / "traces").glob("*.trace*"))
    assert traces
    for trace in traces:
        model, = (model for start, model in REFERENCE_MODELS.items()
                  if trace.name.startswith(start))
        done = replay(trace, model)
        assert done.returncode == 0, done.stderr


def test_a_breach_fails_the_replay_at_its_line(tmp_path):
    (tmp_path / "bad.trace").write_text("reset\ndelay 10\nc 30\nd 3C\n")
    done = replay(tmp_path / "bad.trace", SSD1683)
    assert done.returncode == 1
    assert "bad.trace:3: command 30 programs the OTP" in done.stderr
