# SPDX-License-Identifier: MIT
"""Frames through a shared memfd."""

import fcntl
import os
import struct

import pytest
from PIL import Image

from harness import AMOLED, BLACK, LCD, WHITE, same, wait_until
from patterns import noise

PIXELS = 410 * 502


@pytest.fixture
def memfd():
    made = []

    def make(data, seals=fcntl.F_SEAL_SHRINK):
        made.append(os.memfd_create("frame", os.MFD_ALLOW_SEALING))
        os.write(made[-1], data)
        fcntl.fcntl(made[-1], fcntl.F_ADD_SEALS, seals)
        return made[-1]
    yield make
    for fd in made:
        os.close(fd)


@pytest.mark.parametrize("format, pixel, color", [
    ("xrgb8888", struct.pack("=I", 0x00ff0084), (255, 0, 132)),
    ("argb8888", struct.pack("=I", 0x84008200), (0, 130, 0)),
    ("rgb565", struct.pack("=H", 0x07ff), (0, 255, 255))])
def test_each_format(start, memfd, format, pixel, color):
    daemon = start(AMOLED)
    attached = daemon.call("buffer.attach", [memfd(pixel * PIXELS)], fd=0, format=format)
    assert attached == {"buffer": 1, "width": 410, "height": 502, "stride": 410 * len(pixel)}
    daemon.call("buffer.commit", buffer=1)
    assert daemon.glass().getcolors() == [(PIXELS, color)]


def test_only_the_damage_is_taken(start, memfd):
    daemon = start(AMOLED)
    daemon.call("layer.set", name="inset", x=10, y=20, w=100, h=50)
    daemon.call("buffer.attach", [memfd(b"\xff" * 512 * 50)], fd=0, layer="inset", stride=512)
    daemon.call("buffer.commit", buffer=1, damage=[{"x": 91, "y": 3, "w": 500, "h": 4}])
    assert daemon.glass().getbbox() == (101, 23, 110, 27)


@pytest.mark.parametrize("rotation", [0, 90])
@pytest.mark.parametrize("y", [-13, 5, 390, 600])
def test_a_frame_is_taken_whole_wherever_its_layer_lies(start, memfd, rotation, y):
    daemon = start(AMOLED, pixel_format="rgb888", rotation=rotation)
    frame = noise((60, 131), "rgb888", y)
    daemon.draw({"op": "clear", "color": "blue"}, refresh="none")
    daemon.call("layer.set", name="video", y=y, w=60, h=131)
    daemon.call("buffer.attach", [memfd(frame.tobytes("raw", "BGRX"))], fd=0, layer="video")

    def shows_it_at(top):
        expected = Image.new("RGB", daemon.screenshot().size, "blue")
        expected.paste(frame, (0, top))
        return same(daemon.glass(), expected.rotate(-rotation, expand=True))

    daemon.call("buffer.commit", buffer=1)
    assert shows_it_at(y)
    daemon.call("layer.set", name="video", y=0, refresh="auto")
    assert shows_it_at(0)


def test_a_paced_stream_drops_no_frame(start, memfd):
    daemon = start(LCD)
    fd = memfd(b"\xff" * 128 * 64 * 4)
    daemon.call("buffer.attach", [fd], fd=0)
    for i in range(40):
        os.pwrite(fd, bytes(4), 4 * i)
        assert daemon.call("buffer.commit", buffer=1, wait=False)["refresh"] == "queued"
    os.pwrite(fd, bytes(4), 4 * 40)
    daemon.call("refresh")
    assert daemon.status()["refreshes"]["total"] == 40
    assert [daemon.glass().getpixel((x, 0)) for x in (39, 40)] == [BLACK, WHITE]


def test_a_buffer_that_could_shrink_or_is_too_small_is_refused(start, memfd, tmp_path):
    daemon = start(LCD)
    whole = bytes(128 * 64 * 4)
    (tmp_path / "file").write_bytes(whole)
    with open(tmp_path / "file") as file:
        for fd, cause in [(memfd(whole, 0), "F_SEAL_SHRINK"), (file.fileno(), "F_SEAL_SHRINK"),
                          (memfd(whole[1:]), "too small")]:
            assert cause in daemon.error("buffer.attach", [fd], fd=0).message
    assert "stride" in daemon.error("buffer.attach", [memfd(whole)], fd=0, stride=128).message
    assert "has 0" in daemon.error("buffer.attach", fd=0).message


def test_a_buffer_goes_with_its_connection_and_its_layer(start, memfd):
    daemon = start(LCD)
    client, fd = daemon.connect(), memfd(bytes(128 * 64 * 4))
    client.call("layer.set", name="video", w=8, h=8)
    client.call("buffer.attach", [fd], fd=0, layer="video")
    assert daemon.error("buffer.commit", buffer=1).name == "not-found"

    client.call("layer.set", name="video", w=2000)
    assert "attach a new one" in client.error("buffer.commit", buffer=1).message
    client.call("buffer.detach", buffer=1)
    assert client.error("buffer.commit", buffer=1).name == "not-found"

    client.send("buffer.attach", [fd], fd=0)
    client.send("buffer.commit", buffer=2)
    client.close()
    wait_until(lambda: daemon.status()["glass_known"])
    assert daemon.glass().getcolors() == [(128 * 64, BLACK)]
