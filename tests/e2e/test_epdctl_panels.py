# SPDX-License-Identifier: MIT
"""The commands that ask and watch, and what epdctl says while it waits or when it cannot."""

import io
import json
import os
import signal
import socket
import subprocess
import threading

import pytest
from PIL import Image

from ctl import as_outsider, inked, offline, on_terminal, run, running
from harness import AMOLED, EPDCTL, LCD, PATIENCE, SSD1683, rect, wait_until


@pytest.fixture
def pair(start):
    return start({"desk": {"model": SSD1683}, "watch": {"model": AMOLED}})


def ask(daemon, *args, **options):
    return json.loads(daemon.ctl("--json", *args, **options).stdout)


def test_list_and_status(pair):
    assert [line.split()[:3] for line in pair.ctl("list").stdout.splitlines()] == [
        ["NAME", "MODEL", "SIZE"], ["desk", SSD1683, "400x300"], ["watch", AMOLED, "410x502"]]
    assert ask(pair, "list") == pair.call("panels")
    assert [status["panel"] for status in ask(pair, "status")["panels"]] == ["desk", "watch"]
    assert ask(pair, "status", env={"EPDD_PANEL": "watch"})["model"] == AMOLED
    assert ask(pair, "status", "-p", "desk", env={"EPDD_PANEL": "watch"})["model"] == SSD1683
    text = pair.ctl("status").stdout
    assert "panel: desk\n" in text and "panel: watch\n" in text and "\n  total: 0\n" in text
    assert "desk" in pair.ctl("-p", "dsek", "clear", status=1).stderr


def test_without_a_panel_it_says_what_to_do(start):
    daemon = start({})
    for args, status in [(("list",), 0), (("status",), 0), (("text", "Hello"), 1)]:
        assert "epdctl setup" in daemon.ctl(*args, status=status).stderr


def test_set_sleep_wake_and_reload(pair):
    assert "brightness: 40\n" in pair.ctl("-p", "watch", "set", "brightness=40").stdout
    assert ask(pair, "-p", "watch", "set")["values"]["brightness"] == 40
    pair.ctl("-p", "watch", "set", "brightness=400", status=1)
    pair.ctl("set", "brightness", status=2)
    assert "settings file" in pair.ctl("set", "rotation=90", status=1).stderr
    pair.ctl("-p", "watch", "sleep")
    assert pair.status("watch")["sim"]["asleep"]
    pair.ctl("-p", "watch", "wake")
    assert not pair.status("watch")["sim"]["asleep"]
    pair.configure({"desk": {"model": SSD1683}})
    assert ask(pair, "reload") == {"panels": 1}


def test_measure(pair):
    assert ask(pair, "measure", "a", "b", "--size", "24", "--at", "3,4") == pair.call(
        "measure", text="a b", size=24, x=3, y=4)
    assert ask(pair, "measure", "a", "--box", "0,0,200,200")["size"] > 100
    assert "lines: 1\n" in pair.ctl("measure", "a").stdout


def test_screenshot(pair, tmp_path):
    pair.draw(rect(0, 0, 2, 2))
    pair.draw(rect(0, 0, 5, 5), refresh="none")
    assert "data" not in ask(pair, "screenshot", tmp_path / "a.png")
    assert inked(Image.open(tmp_path / "a.png").convert("RGB")) == (0, 0, 5, 5)
    shown = pair.ctl("screenshot", "-", "--source", "shown", input=b"").stdout
    assert inked(Image.open(io.BytesIO(shown)).convert("RGB")) == (0, 0, 2, 2)
    assert ".png" in pair.ctl("screenshot", tmp_path / "a.JPG", status=2).stderr
    assert not (tmp_path / "a.JPG").exists()
    assert "No space" in pair.ctl("screenshot", "/dev/full", status=1).stderr
    with on_terminal(pair, "screenshot", "-") as (process, terminal):
        assert process.wait(PATIENCE) == 2
        assert b"PNG\r\n" not in terminal.read_until(b"preview")


@pytest.mark.parametrize("form", [(), ("--json",)])
def test_monitor(pair, form):
    def refresh_until_seen():
        pair.call("refresh", panel="watch", mode="full")
        return monitor.poll() is not None

    with running(pair, EPDCTL, "monitor", "--event", "refresh", "--count", "1", *form,
                 stdout=subprocess.PIPE, text=True) as monitor:
        wait_until(refresh_until_seen)
        line, = monitor.stdout.readlines()
    assert monitor.returncode == 0
    assert json.loads(line)["kind"] == "full" if form else " watch refresh kind=full" in line


def test_preview_without_a_terminal_is_plain(start):
    daemon = start(LCD)
    daemon.draw(rect(0, 0, 64, 16), rect(96, 48, 32, 16))
    assert daemon.ctl("preview", "--width", "8").stdout == "▄▄▄▄████\n██████▀▀\n"


def test_preview_follows_the_panel_until_the_daemon_goes(start):
    daemon = start(AMOLED)
    with on_terminal(daemon, "preview", "--watch",
                     env={"COLORTERM": "truecolor", "NO_COLOR": ""}) as (process, terminal):
        assert terminal.read_until(b"\x1b[J").count(b"\n") == 23
        daemon.draw({"op": "clear", "color": "red"})
        terminal.read_until(b"\x1b[38;2;255;0;0m")
        daemon.stop()
        terminal.read_until(b"closed the connection")
        assert process.wait(PATIENCE) == 1
    with on_terminal(daemon.start(), "preview", env={"COLORTERM": "", "NO_COLOR": ""}) as (_, tty):
        tty.read_until(b"\x1b[38;5;196m")


def test_a_held_request_says_why_and_for_how_long(start):
    daemon = start(SSD1683, min_interval="150s", burst=1)
    assert daemon.ctl("clear").stderr == ""
    with running(daemon, EPDCTL, "clear", "black", stderr=subprocess.PIPE, text=True) as held:
        line = held.stderr.readline()
        assert "min-interval" in line and " s" in line and "--force" in line
        with on_terminal(daemon, "clear", "black") as (process, terminal):
            terminal.read_until(b"desk: held, 1")
            assert "within" in daemon.ctl("refresh", "--timeout", "50ms", status=1).stderr
            daemon.ctl("refresh", "--force")
            assert held.wait(PATIENCE) == 0 and process.wait(PATIENCE) == 0
        assert held.stderr.read() == ""
    assert inked(daemon.glass()) == (0, 0, 400, 300)


def test_a_stopped_daemon_is_given_up_on(pair):
    pair.process.send_signal(signal.SIGSTOP)
    try:
        assert ask(pair, "clear", "--timeout", "20ms", status=1)["error"]["name"] == "timeout"
    finally:
        pair.process.send_signal(signal.SIGCONT)


def test_no_daemon():
    done = offline("text", "Hello", "--json", status=3)
    assert "systemctl enable --now epdd.socket" in done.stderr
    assert json.loads(done.stdout)["error"]["name"] == "no-daemon"
    assert "1 to 107" in run(EPDCTL, "--socket", "x" * 200, "list", status=2).stderr


def test_no_permission(pair):
    assert "usermod -aG epd" in as_outsider(pair, "list", status=1).stderr


def test_a_daemon_of_ones_own_is_found(start):
    daemon = start(LCD)
    (daemon.folder / "epdd").mkdir()
    os.symlink(daemon.socket, daemon.folder / "epdd/epdd.sock")
    env = {"XDG_RUNTIME_DIR": str(daemon.folder), "EPDD_SOCKET": ""}
    assert "desk" in run(EPDCTL, "list", env=env).stdout


def test_a_full_standard_output_is_a_failure(pair):
    with open("/dev/full", "w") as full, running(pair, EPDCTL, "list", stdout=full) as process:
        assert process.wait(PATIENCE) == 1


ESCAPES = "a\x1b[2J\x07\x7f\x9b\u202e\r\nb"


def answer_with_escapes(listener):
    item = {key: ESCAPES for key in ("name", "model", "message", "remedy", "status", ESCAPES)}
    result = {**item, "panels": [item], "layers": [item], "checks": [item], "values": item,
              "note": ESCAPES, "version": ESCAPES}
    with listener.accept()[0] as connection, connection.makefile() as lines:
        for line in lines:
            request = json.loads(line)
            progress = {"id": request["id"], "reason": "min-interval", "message": ESCAPES}
            reply = ({"error": {"code": 1, "message": ESCAPES}} if request["method"] == "sleep"
                     else {"result": result})
            messages = [{"method": "event", "params": item},
                        {"method": "progress", "params": progress}, {"id": request["id"], **reply}]
            connection.sendall("".join(json.dumps({"jsonrpc": "2.0", **message}) + "\n"
                                       for message in messages).encode())


@pytest.mark.parametrize("form", ["", "--json"])
def test_nothing_reaches_the_terminal_unescaped(new_daemon, form):
    mock = new_daemon()
    mock.log_file.touch()
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(mock.socket))
        listener.listen()
        for command in ["list", "status", "layer", "set", "refresh", "sleep", "monitor --count 1",
                        f"doctor --config {mock.config}"]:
            server = threading.Thread(target=answer_with_escapes, args=(listener,), daemon=True)
            server.start()
            done = mock.ctl(*command.split(), *form.split(), input=b"", status=None)
            server.join()
            printed = (done.stdout + done.stderr).decode()
            assert "[2J" in printed and printed.replace("\n", "").isprintable(), command
            assert "\nb" not in printed
            if form and command == "list":
                assert json.loads(done.stdout)["name"] == ESCAPES
