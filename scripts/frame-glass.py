#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""frame-glass.py FOLDER FILE.png lays out the panels of scripts/gallery, pixel for pixel."""
import sys
from pathlib import Path

from PIL import Image, ImageDraw  # type: ignore

BEZEL = 10
SIZE = (1114, 522)
# The top left corner of each bezel, and how many times its glass is enlarged.
PLACES = {
    "aes400300b00": (0, 0, 1),
    "64128k": (72, 354, 2),
    "okra0150rws810f0": (442, 151, 1),
    "br206102": (684, 0, 1),
}


def main(folder: Path, output: Path) -> None:
    gallery = Image.new("RGBA", SIZE)
    for model, (x, y, scale) in PLACES.items():
        glass = Image.open(folder / f"{model}.png").convert("RGB")
        glass = glass.resize((glass.width * scale, glass.height * scale), Image.Resampling.NEAREST)
        corners = (x, y, x + glass.width + 2 * BEZEL - 1, y + glass.height + 2 * BEZEL - 1)
        ImageDraw.Draw(gallery).rounded_rectangle(corners, BEZEL, fill="#4a4f57")
        gallery.paste(glass, (x + BEZEL, y + BEZEL))
    gallery.save(output, optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
