# SPDX-License-Identifier: MIT
"""Ways to run epdctl and programs beside Daemon.ctl(): alone, on a terminal, as another user."""

import contextlib
import fcntl
import os
import pty
import select
import shutil
import struct
import subprocess
import termios

from PIL import Image, ImageChops

from harness import BUILD, EPDCTL, PATIENCE, SOURCE, WHITE

LIBRARY = BUILD / "client/lib/libepdclient.so.0"
EXAMPLES = SOURCE / "client/examples"


def run(*command, status=0, env=None, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True,
                          timeout=3 * PATIENCE, env={**os.environ, **(env or {})}, **options)
    assert status is None or done.returncode == status, done.stdout + done.stderr
    return done


def offline(*args, **options):
    """epdctl with a socket on which nothing listens."""
    return run(EPDCTL, "--socket", BUILD.name + "-has-no-socket", *args, **options)


def pointing_at(daemon):
    return {"EPDD_SOCKET": str(daemon.socket)}


@contextlib.contextmanager
def running(daemon, *command, env=None, **options):
    with subprocess.Popen(list(map(str, command)),
                          env={**os.environ, **pointing_at(daemon), **(env or {})},
                          **options) as process:
        try:
            yield process
        finally:
            process.kill()


class Terminal:
    def __init__(self, master):
        self.master, self.text = master, b""

    def read_until(self, wanted, count=1):
        while self.text.count(wanted) < count:
            assert select.select([self.master], [], [], PATIENCE)[0], self.text
            self.text += os.read(self.master, 65536)
        return self.text


@contextlib.contextmanager
def on_terminal(daemon, *args, env=None):
    """Gives epdctl's process and its terminal of 80 by 24."""
    master, slave = pty.openpty()
    fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    try:
        with running(daemon, EPDCTL, *args, env=env, stdout=slave, stderr=slave) as process:
            yield process, Terminal(master)
    finally:
        os.close(master)
        os.close(slave)


def as_outsider(daemon, *args, **options):
    """epdctl as a user to whom the daemon's socket is closed."""
    daemon.socket.chmod(0o060)
    daemon.folder.chmod(0o755)
    # The build folder may be closed to that user too.
    for file in (EPDCTL, LIBRARY):
        shutil.copy(file, daemon.folder)
    user = {"user": "nobody", "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
    return run(daemon.folder / "epdctl", *args, **user, **options,
               env={**pointing_at(daemon), "LD_LIBRARY_PATH": str(daemon.folder)})


def inked(image, paper=WHITE):
    """The box around all that is not paper."""
    return ImageChops.difference(image, Image.new("RGB", image.size, paper)).getbbox()


def colors(image, box=None):
    return set(image.crop(box).getdata())


def make_locale(folder, language, encoding):
    """The environment for a locale that need not be installed."""
    name = f"{language}.{encoding}"
    run("localedef", "-i", language, "-f", encoding, folder / name)
    return {"LOCPATH": str(folder), "LC_ALL": name}
