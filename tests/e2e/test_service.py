# SPDX-License-Identifier: MIT
"""The daemon's side of systemd's protocols, and where it lives without them."""

import os
import signal
import socket
import subprocess

import pytest

from harness import BLACK, EPDCTL, EPDD, LCD, PATIENCE, SSD1683, RpcError, rect, wait_until


@pytest.fixture
def manager(tmp_path_factory):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as notify:
        notify.bind(str(tmp_path_factory.mktemp("n") / "n"))
        notify.settimeout(PATIENCE)
        yield notify


def hear(manager, words):
    """Returns all that was said up to the first message with these words."""
    said = [""]
    while words not in said[-1]:
        said.append(manager.recv(4096).decode())
    return "\n".join(said)


def test_readiness_reload_and_stop_are_announced(start, manager):
    daemon = start(LCD, env={"NOTIFY_SOCKET": manager.getsockname()})
    assert "STATUS=desk: starting" in hear(manager, "READY=1")
    hear(manager, "STATUS=desk: ready")
    daemon.process.send_signal(signal.SIGHUP)
    assert "RELOADING=1" in hear(manager, "READY=1")
    assert daemon.stop(signal.SIGINT) == 0
    hear(manager, "STOPPING=1")
    assert not daemon.socket.exists()


def test_a_hung_worker_fails_its_waiters_and_starves_the_watchdog(start, manager):
    daemon = start({"desk": {"model": SSD1683}, "lcd": {"model": LCD}},
                   env={"NOTIFY_SOCKET": manager.getsockname(), "WATCHDOG_USEC": "4000000"})
    daemon.draw({"op": "clear"})
    hear(manager, "WATCHDOG=1")
    daemon.call("set", values={"sim-fault": "hang"})
    request = daemon.client.send("refresh", mode="full")

    hear(manager, "STATUS=desk: failed, lcd: ready")
    with pytest.raises(RpcError, match="has not answered"):
        daemon.client.reply(request)
    assert "has not answered" in daemon.error("refresh").message
    assert daemon.draw(rect(0, 0, 4, 4), panel="lcd")["refresh"] == "full"

    daemon.configure({"desk": {"model": SSD1683, "rotation": 180},
                      "lcd": {"model": LCD, "rotation": 180}})
    assert "panel desk hangs" in daemon.error("reload").message
    daemon.draw(rect(0, 0, 4, 4), panel="lcd")
    assert daemon.glass("lcd").getpixel((127, 63)) == BLACK
    assert "WATCHDOG=1" not in hear(manager, "READY=1")

    daemon.call("set", values={"sim-fault": "none"})
    hear(manager, "WATCHDOG=1")
    wait_until(lambda: daemon.call("panels")["panels"][0]["rotation"] == 180)


def test_socket_activation(new_daemon):
    daemon = new_daemon()
    daemon.configure({"desk": {"model": LCD}})
    with socket.socket(socket.AF_UNIX) as listening:
        listening.bind(str(daemon.socket))
        listening.listen()
        early = daemon.connect()
        request = early.send("refresh")
        script = f'LISTEN_PID=$$ LISTEN_FDS=1 exec "$@" 3<&{listening.fileno()}'
        daemon.program = ["bash", "-c", script, "bash", EPDD]
        daemon.start(pass_fds=[listening.fileno()])
    assert early.reply(request)["refresh"] == "full"
    assert daemon.stop() == 0 and daemon.socket.exists()


def test_with_no_panel_it_starts_and_says_what_to_do(start):
    daemon = start({})
    assert daemon.call("panels") == {"panels": []}
    assert "epdctl setup" in daemon.error("status").message and "epdctl setup" in daemon.log()


def test_a_user_needs_no_paths(new_daemon):
    folder = new_daemon().folder
    env = {"HOME": str(folder), "XDG_RUNTIME_DIR": str(folder)}
    user = {"user": 65534} if os.geteuid() == 0 else {}
    if user:
        os.chown(folder, 65534, 65534)
        try:
            subprocess.run([EPDD, "--version"], env=env, capture_output=True, **user)
        except PermissionError:
            pytest.skip("other users cannot reach the build folder")

    with subprocess.Popen([EPDD, "--simulate", LCD], env=env, **user) as daemon:
        try:
            wait_until((folder / "epdd/epdd.sock").exists)
            subprocess.run([EPDCTL, "clear"], env=env, check=True, timeout=PATIENCE, **user)
        finally:
            daemon.terminate()
    assert (folder / f".local/state/epdd/{LCD}.state").exists()


@pytest.mark.parametrize("args, status, cause", [
    (["--sockets"], 2, "--help"), (["show"], 2, "epdctl"),
    (["--simulate", LCD, "--sim-time-scale", "0,5"], 2, "such as 0.1"),
    (["--sim-output-dir", "."], 2, "--simulate"),
    (["--simulate", "aes400300b0", "--check"], 1, SSD1683),
    (["--config", "/nonexistent/epdd.conf", "--check"], 1, "/nonexistent/epdd.conf"),
    (["--simulate", LCD, "--socket", "/" + "x" * 200], 1, "shorter")])
def test_mistakes_on_the_command_line(args, status, cause):
    done = subprocess.run([EPDD, *args], capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == status and cause in done.stderr
