/* SPDX-License-Identifier: MIT */
#include "decoder/formats.h"

#include <glib.h>
#include <string.h>

#define HAS_AT(file, offset, magic) has_at(file, offset, magic, sizeof(magic) - 1)

/* An SVG's root element follows at most this much of declarations and comments. */
#define SVG_PROLOGUE_BYTES 65536

#define PNG_SIGNATURE_BYTES 8
#define RIFF_HEADER_BYTES 12
#define CHUNK_HEADER_BYTES 8
#define PNG_CRC_BYTES 4

#define TIFF_ENTRY_BYTES 12
#define TIFF_VALUE_OFFSET 8
#define TIFF_ORIENTATION 0x0112
#define TIFF_SAMPLES_PER_PIXEL 0x0115
#define LAST_ORIENTATION 8

static bool has_at(struct file file, uint64_t offset, const char *magic, size_t length)
{
	return offset + length <= file.length && memcmp(file.bytes + offset, magic, length) == 0;
}

/* 0 beyond the end. */
static uint32_t number_at(struct file file, uint64_t offset, int length, bool big_endian)
{
	uint32_t value = 0;

	for (int i = 0; offset + length <= file.length && i < length; i++)
		value = value << 8 | file.bytes[offset + (big_endian ? i : length - 1 - i)];
	return value;
}

static struct file part_of(struct file file, uint64_t offset, uint64_t length)
{
	if (offset + length > file.length)
		return (struct file){ 0 };
	return (struct file){ file.bytes + offset, length };
}

static bool is_png(struct file file)
{
	return HAS_AT(file, 0, "\x89PNG\r\n\x1a\n");
}

static struct file png_chunk(struct file file, const char *type)
{
	for (uint64_t at = PNG_SIGNATURE_BYTES; at < file.length;) {
		uint64_t length = number_at(file, at, 4, true);

		if (has_at(file, at + 4, type, 4))
			return part_of(file, at + CHUNK_HEADER_BYTES, length);
		at += CHUNK_HEADER_BYTES + length + PNG_CRC_BYTES;
	}
	return (struct file){ 0 };
}

static bool png_is_whole(struct file file)
{
	return png_chunk(file, "IEND").bytes;
}

static struct file png_exif(struct file file)
{
	return png_chunk(file, "eXIf");
}

static bool is_jpeg(struct file file)
{
	return HAS_AT(file, 0, "\xff\xd8\xff");
}

static bool is_gif(struct file file)
{
	return HAS_AT(file, 0, "GIF87a") || HAS_AT(file, 0, "GIF89a");
}

static bool is_bmp(struct file file)
{
	return HAS_AT(file, 0, "BM");
}

static bool is_pnm(struct file file)
{
	return file.length > 2 && file.bytes[0] == 'P' && file.bytes[1] >= '1' &&
	       file.bytes[1] <= '6' && (g_ascii_isspace(file.bytes[2]) || file.bytes[2] == '#');
}

static bool is_tiff(struct file file)
{
	return HAS_AT(file, 0, "II*\0") || HAS_AT(file, 0, "MM\0*");
}

static bool is_webp(struct file file)
{
	return HAS_AT(file, 0, "RIFF") && HAS_AT(file, 8, "WEBP");
}

static bool webp_is_whole(struct file file)
{
	return part_of(file, CHUNK_HEADER_BYTES, number_at(file, 4, 4, false)).bytes;
}

static struct file webp_exif(struct file file)
{
	for (uint64_t at = RIFF_HEADER_BYTES; at < file.length;) {
		uint64_t length = number_at(file, at + 4, 4, false);

		if (HAS_AT(file, at, "EXIF"))
			return part_of(file, at + CHUNK_HEADER_BYTES, length);
		at += CHUNK_HEADER_BYTES + length + length % 2;
	}
	return (struct file){ 0 };
}

static bool is_svg(struct file file)
{
	size_t length = MIN(file.length, SVG_PROLOGUE_BYTES);
	size_t at = HAS_AT(file, 0, "\xef\xbb\xbf") ? 3 : 0;

	while (at < length && g_ascii_isspace(file.bytes[at]))
		at++;
	return HAS_AT(file, at, "<") &&
	       (memmem(file.bytes, length, "<svg", 4) || memmem(file.bytes, length, ":svg", 4));
}

#define PIXBUF_PACKAGE "libgdk-pixbuf-2.0-0"

static const struct format formats[] = {
	{ "PNG", "png", PIXBUF_PACKAGE, SIZING_FULL, true, png_is_whole, is_png, png_exif },
	{ "JPEG", NULL, NULL, SIZING_HALVING, false, NULL, is_jpeg, NULL },
	{ "GIF", "gif", PIXBUF_PACKAGE, SIZING_FULL, false, NULL, is_gif, NULL },
	{ "BMP", "bmp", PIXBUF_PACKAGE, SIZING_FULL, true, NULL, is_bmp, NULL },
	{ "PNM", "pnm", PIXBUF_PACKAGE, SIZING_FULL, true, NULL, is_pnm, NULL },
	{ "TIFF", "tiff", PIXBUF_PACKAGE, SIZING_FULL, false, NULL, is_tiff, NULL },
	{ "WebP", "webp", "webp-pixbuf-loader", SIZING_FULL, false, webp_is_whole, is_webp,
	  webp_exif },
	{ "SVG", "svg", "librsvg2-common", SIZING_ANY, false, NULL, is_svg, NULL },
};

const struct format *format_of(struct file file)
{
	for (size_t i = 0; i < G_N_ELEMENTS(formats); i++)
		if (formats[i].matches(file))
			return &formats[i];
	return NULL;
}

const char *foreign_format_of(struct file file)
{
	if (HAS_AT(file, 0, "%PDF-"))
		return "PDF";
	if (HAS_AT(file, 4, "ftypavi"))
		return "AVIF";
	if (HAS_AT(file, 4, "ftyphei") || HAS_AT(file, 4, "ftypmif1"))
		return "HEIF";
	return NULL;
}

/* A 16-bit value from the first directory of a TIFF file or an EXIF block, or 0. */
static uint32_t tiff_tag(struct file tiff, uint32_t tag)
{
	bool big_endian = HAS_AT(tiff, 0, "MM");
	uint64_t directory = number_at(tiff, 4, 4, big_endian);
	uint32_t count = is_tiff(tiff) ? number_at(tiff, directory, 2, big_endian) : 0;

	for (uint32_t i = 0; i < count; i++) {
		uint64_t entry = directory + 2 + (uint64_t)i * TIFF_ENTRY_BYTES;

		if (number_at(tiff, entry, 2, big_endian) == tag)
			return number_at(tiff, entry + TIFF_VALUE_OFFSET, 2, big_endian);
	}
	return 0;
}

int exif_orientation(struct file exif)
{
	static const char preamble[] = "Exif\0";

	if (has_at(exif, 0, preamble, sizeof(preamble)))
		exif = part_of(exif, sizeof(preamble), exif.length - sizeof(preamble));

	uint32_t orientation = tiff_tag(exif, TIFF_ORIENTATION);
	return orientation <= LAST_ORIENTATION ? (int)orientation : 0;
}

bool loads_premultiplied(struct file file)
{
	return tiff_tag(file, TIFF_SAMPLES_PER_PIXEL) > 3;
}
