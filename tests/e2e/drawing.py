# SPDX-License-Identifier: MIT
"""What the tests of drawing share."""

import io
import subprocess

from PIL import Image, ImageChops, ImageStat

from harness import AMOLED, SSD1681, SSD1683, WHITE, b64

# A panel of each palette, as keys for the fixture `start`.
MONO = {"panels": SSD1683}
THREE_COLOR = {"panels": SSD1681}
GREY4 = {"panels": SSD1683, "grey": "true"}
RGB565 = {"panels": AMOLED}
RGB888 = {"panels": AMOLED, "pixel_format": "rgb888"}


def op(name, **fields):
    return {"op": name, **fields}


def shown(daemon, *ops, **params):
    """The glass, with the ops drawn on white."""
    daemon.draw(op("clear", color="white"), *ops, force=True, **params)
    return daemon.glass()


def refusal(daemon, *ops, **params):
    return daemon.error("draw", ops=list(ops), **params)


def marks(image):
    return ImageChops.difference(image, Image.new("RGB", image.size, WHITE))


def ink_box(image):
    """Left, top, right and bottom of all that is not white, the last two exclusive."""
    return marks(image).getbbox()


def ink(image):
    return image.crop(ink_box(image))


def dots(image):
    """The places of all that is not white."""
    left, top, right, _ = ink_box(image) or (0, 0, 1, 0)
    width = right - left
    return {(left + i % width, top + i // width)
            for i, color in enumerate(ink(image).getdata()) if color != WHITE}


def block(x, y, w, h):
    return {(x + i, y + j) for i in range(w) for j in range(h)}


def colors(image):
    return {color for _, color in image.getcolors(image.width * image.height)}


def tone(image):
    return ImageStat.Stat(image.convert("L")).mean[0]


def distance(a, b):
    """The mean difference in the channel that differs most."""
    return max(ImageStat.Stat(ImageChops.difference(a.convert("RGB"), b.convert("RGB"))).mean)


def saved(image, kind="PNG", **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def image_op(picture, **fields):
    """Takes a file's bytes or a Pillow image."""
    data = picture if isinstance(picture, bytes) else saved(picture)
    return op("image", data=b64(data), **fields)


def scan(image, *options):
    """What zbar reads, as sorted lines of SYMBOLOGY:TEXT."""
    enlarged = image.convert("L").resize((image.width * 3, image.height * 3), Image.NEAREST)
    done = subprocess.run(["zbarimg", "--quiet", "--nodbus", *options, "pgm:-"],
                          input=saved(enlarged, "PPM"), capture_output=True)
    return sorted(done.stdout.decode().splitlines())
