# SPDX-License-Identifier: MIT
"""The real daemon and the stand-in kernel together."""

from PIL import Image

from harness import pixels_op, rect, same
from kernel import Kernel
from patterns import noise


class Rig:
    """A daemon on a board that is wired as `panels` say."""

    def __init__(self, daemon, panels, **options):
        self.daemon, self.pictures, self.seed = daemon, {}, 0
        daemon.configure(panels)
        self.kernel = Kernel(daemon.folder / "k", daemon.config.read_text(), **options)
        daemon.env = self.kernel.env

    def start(self):
        self.daemon.start()
        self.panels = {panel["name"]: panel for panel in self.daemon.call("panels")["panels"]}
        return self

    def send_noise(self, name, box=None):
        panel = self.panels[name]
        size = (panel["width"], panel["height"])
        x, y, w, h = box or (0, 0, *size)
        self.seed += 1
        patch = noise((w, h), panel["colors"], self.seed)
        self.pictures.setdefault(name, Image.new("RGB", size)).paste(patch, (x, y))
        return self.daemon.client.send("draw", panel=name, refresh="auto",
                                       ops=[pixels_op(patch, x=x, y=y)])

    def shows_its_picture(self, name="desk"):
        return same(self.kernel.glass(name), self.pictures[name])

    def paint(self, name="desk", box=None):
        kind = self.daemon.client.reply(self.send_noise(name, box))["refresh"]
        assert self.shows_its_picture(name)
        return kind

    def failure(self):
        return self.daemon.error("draw", ops=[rect(0, 0, 8, 8)], refresh="full")

    def finish(self):
        try:
            self.daemon.finish()
            status = self.kernel.status()
        finally:
            self.kernel.stop()
        for panel in status["panels"].values():
            assert (panel["last_breach"], panel["junk_shown"]) == (None, 0)
            assert not panel["high_voltage"]
        assert "epdd" not in [line["consumer"] for line in status["lines"]]
