# SPDX-License-Identifier: MIT
"""QR codes and barcodes, read back from the glass."""

import pytest
from PIL import Image

from drawing import MONO, colors, dots, ink, ink_box, op, refusal, scan, shown
from harness import BLACK, MODELS, WHITE, same


@pytest.mark.parametrize("model", MODELS)
def test_codes_scan_on_every_panel(start, model):
    daemon = start(model)
    for code, reading in [(op("qr", text="https://example.org"), "QR-Code:https://example.org"),
                          (op("barcode", text="A-1042"), "CODE-128:A-1042"),
                          (op("barcode", type="ean13", text="200123456789"),
                           "EAN-13:2001234567893")]:
        daemon.draw(op("clear", color="black"), code)
        assert scan(daemon.glass()) == [reading]


def test_each_type_scans(start):
    daemon = start(**MONO)
    for kind, text, reading in [("code39", "AB-12", "CODE-39:AB-12"),
                                ("code93", "AB12", "CODE-93:AB12"),
                                ("itf", "12345678", "I2/5:12345678"),
                                ("ean8", "9638507", "EAN-8:96385074"),
                                ("ean8", "96385074", "EAN-8:96385074"),
                                ("ean13", "2001234567893", "EAN-13:2001234567893"),
                                ("upca", "03600029145", "EAN-13:0036000291452")]:
        assert scan(shown(daemon, op("barcode", type=kind, text=text))) == [reading]
    for text in ("Grüße", "日本語 €"):
        assert scan(shown(daemon, op("qr", text=text))) == [f"QR-Code:{text}"]


def test_modules_are_whole_pixels_inside_a_painted_quiet_zone(start):
    daemon = start(**MONO)
    small = ink(shown(daemon, op("qr", text="hi", scale=1)))
    glass = shown(daemon, op("clear", color="black"), op("qr", text="hi", w=100, h=100))
    expected = Image.new("RGB", glass.size, BLACK)
    expected.paste(WHITE, (6, 6, 93, 93))
    expected.paste(small.resize((63, 63), Image.NEAREST), (18, 18))
    assert same(glass, expected)
    assert ink_box(shown(daemon, op("qr", text="hi", x=10, y=20))) == (26, 36, 110, 120)
    assert ink_box(shown(daemon, op("barcode", type="ean13", text="200123456789", x=0, scale=1,
                                    label=False))) == (11, 2, 106, 42)


def test_more_error_correction_makes_a_larger_code(start):
    daemon = start(**MONO)
    assert [ink(shown(daemon, op("qr", text="a" * 30, scale=1, ecc=ecc))).width
            for ecc in "lmh"] == [25, 29, 33]


def test_the_codes_that_zbar_lacks_have_their_finder_patterns(start):
    daemon = start(**MONO)

    def modules(kind):
        image = ink(shown(daemon, op("barcode", type=kind, text="123456", scale=1)))
        return ["".join("#" if image.getpixel((x, y)) == BLACK else "." for x in range(image.width))
                for y in range(image.height)]

    matrix = modules("datamatrix")
    assert matrix[0] == "#." * 5 and matrix[-1] == "#" * 10
    assert [row[0] + row[-1] for row in matrix] == ["#.", "##"] * 5
    assert modules("aztec")[7][3:12] == "#.#.#.#.#"
    assert all(row.startswith("########.#.#.#...") for row in modules("pdf417"))


def test_a_label_goes_beneath_the_bars(start):
    daemon = start(**MONO)
    rows = {y for _, y in dots(shown(daemon, op("barcode", text="A-1042", x=0, y=0, scale=1)))}
    assert set(range(2, 42)) < rows and 42 not in rows and len(rows) >= 47


def test_a_code_is_never_patterned(start):
    daemon = start(**MONO)
    glass = shown(daemon, op("qr", text="hi", color="navy", background="#ddd"))
    assert same(glass, shown(daemon, op("qr", text="hi"))) and colors(glass) == {BLACK, WHITE}


def test_a_code_that_cannot_be_read_is_refused(start):
    daemon = start(**MONO)
    for code, name, words in [
            (op("qr", text="hi", w=28, h=99), "does-not-fit", "needs 29x29 pixels, and has 28x99"),
            (op("qr", text="hi", x=380, w=99), "does-not-fit", "has 20x300"),
            (op("qr", text="hi", scale=11), "does-not-fit", 'a smaller "scale"'),
            (op("qr", text=""), "invalid-params", '"text": is empty'),
            (op("qr", text="a" * 4000), "invalid-params", "qr cannot hold this"),
            (op("qr", text="hi", color="white"), "invalid-params", 'the same as "background"'),
            (op("barcode", type="ean13", text="1234"), "invalid-params", "takes 12 digits"),
            (op("barcode", type="ean13", text="2001234567890"), "invalid-params", "check digit"),
            (op("barcode", type="itf", text="123"), "invalid-params", "even number")]:
        error = refusal(daemon, code)
        assert error.name == name and words in error.message, error.message
