/* SPDX-License-Identifier: MIT */
#include "decoder/load.h"

#include <math.h>

#include "decoder/font-files.h"
#include "decoder/jpeg.h"
#include "decoder/scale.h"
#include "proto/limits.h"

/* Orientations from this one on swap the sides. */
#define FIRST_SIDEWAYS 5

/* An SVG that is wanted larger than this is drawn at this size and then enlarged. */
#define MAX_DRAWN_PIXELS (4096.0 * 4096)
#define MAX_DRAWN_SIDE 16384.0

/* Small enough that a picture is refused for its size soon after its header. */
#define FEED_BYTES ((size_t)64 * KIB)

static int pixel_limit(const struct format *format)
{
	return format->sizing == SIZING_FULL ? LIMIT_UNREDUCED_PIXELS : LIMIT_PICTURE_PIXELS;
}

static bool is_too_large(const struct load *load)
{
	return load->format->sizing != SIZING_ANY &&
	       (int64_t)load->width * load->height > pixel_limit(load->format);
}

static double needed_scale(const struct decode_request *request, int width, int height)
{
	struct rect place = scale_place(request, width, height);

	return MAX((double)place.w / width, (double)place.h / height);
}

static void size_drawing(const struct load *load, int width, int height)
{
	struct rect place = scale_place(load->request, width, height);
	double scale = needed_scale(load->request, width, height);
	double most =
		MIN(sqrt(MAX_DRAWN_PIXELS / width / height), MAX_DRAWN_SIDE / MAX(width, height));

	if (scale > most || load->request->fit == FIT_STRETCH) {
		place.w = (int)ceil(width * MIN(scale, most));
		place.h = (int)ceil(height * MIN(scale, most));
	}
	gdk_pixbuf_loader_set_size(load->loader, MAX(place.w, 1), MAX(place.h, 1));
}

static void on_size_known(GdkPixbufLoader *loader, int width, int height, struct load *load)
{
	if (width <= 0 || height <= 0)
		return;
	load->width = width;
	load->height = height;
	if (load->format->sizing == SIZING_ANY)
		size_drawing(load, width, height);
	else if (is_too_large(load))
		gdk_pixbuf_loader_set_size(loader, 0, 0);
}

static void on_rows_done(GdkPixbufLoader *loader G_GNUC_UNUSED, int x G_GNUC_UNUSED,
			 int y G_GNUC_UNUSED, int width G_GNUC_UNUSED, int height,
			 struct load *load)
{
	load->rows_done += height;
}

int load_prepare(struct load *load, struct error *err)
{
	if (load->file.length == 0)
		return error_set(err, ERROR_BAD_PICTURE, "the picture file is empty");
	load->format = format_of(load->file);

	const char *foreign = load->format ? NULL : foreign_format_of(load->file);
	if (foreign)
		return error_set(err, ERROR_BAD_PICTURE,
				 "%s files cannot be shown; convert this one to PNG or JPEG",
				 foreign);
	if (!load->format)
		return error_set(
			err, ERROR_BAD_PICTURE,
			"this is not a picture in a known format; use PNG, JPEG, BMP, GIF, "
			"PNM, TIFF, WebP or SVG");
	if (!load->format->loader)
		return 0;
	load->loader = gdk_pixbuf_loader_new_with_type(load->format->loader, NULL);
	if (!load->loader)
		return error_set(err, ERROR_BAD_PICTURE,
				 "gdk-pixbuf has no loader for %s; install %s", load->format->name,
				 load->format->package);
	g_signal_connect(load->loader, "size-prepared", G_CALLBACK(on_size_known), load);
	g_signal_connect(load->loader, "area-updated", G_CALLBACK(on_rows_done), load);
	if (load->format->sizing == SIZING_ANY)
		font_files_hold();
	return 0;
}

static bool feed(struct load *load, GError **cause)
{
	for (size_t at = 0; at < load->file.length; at += FEED_BYTES)
		if (!gdk_pixbuf_loader_write(load->loader, load->file.bytes + at,
					     MIN(FEED_BYTES, load->file.length - at), cause) ||
		    is_too_large(load))
			return false;
	/* The last number of a plain PNM file counts only once something follows it. */
	if (g_str_equal(load->format->loader, "pnm") && load->file.bytes[1] <= '3' &&
	    !gdk_pixbuf_loader_write(load->loader, (const uint8_t *)"\n", 1, cause))
		return false;
	return gdk_pixbuf_loader_close(load->loader, cause) && !is_too_large(load);
}

static void unpremultiply(GdkPixbuf *pixbuf)
{
	int width = gdk_pixbuf_get_width(pixbuf), stride = gdk_pixbuf_get_rowstride(pixbuf);

	for (int y = 0; y < gdk_pixbuf_get_height(pixbuf); y++) {
		uint8_t *pixel = gdk_pixbuf_get_pixels(pixbuf) + (size_t)y * stride;

		for (int x = 0; x < width; x++, pixel += 4)
			for (int c = 0, alpha = pixel[3]; alpha && c < 3; c++)
				pixel[c] = MIN((pixel[c] * 255 + alpha / 2) / alpha, 255);
	}
}

static GdkPixbuf *run_loader(struct load *load, struct error *err)
{
	const struct format *format = load->format;
	g_autoptr(GError) cause = NULL;
	GdkPixbuf *pixbuf = feed(load, &cause) ? gdk_pixbuf_loader_get_pixbuf(load->loader) : NULL;

	if ((format->is_whole && !format->is_whole(load->file)) ||
	    (pixbuf && format->reports_rows && load->rows_done < load->height)) {
		error_set(err, ERROR_BAD_PICTURE, "it is cut short");
		return NULL;
	}
	if (!pixbuf || load->width == 0) {
		error_set(err, ERROR_BAD_PICTURE, "%s",
			  cause ? g_strchomp(cause->message) : "it holds no picture");
		return NULL;
	}
	if (gdk_pixbuf_get_has_alpha(pixbuf) && loads_premultiplied(load->file))
		unpremultiply(pixbuf);

	const char *orientation = gdk_pixbuf_get_option(pixbuf, "orientation");
	if (orientation)
		load->orientation = g_ascii_digit_value(orientation[0]);
	else if (format->find_exif)
		load->orientation = exif_orientation(format->find_exif(load->file));
	return pixbuf;
}

static GdkPixbuf *run_jpeg(struct load *load, struct error *err)
{
	struct jpeg_header header;
	struct jpeg *jpeg = jpeg_open(load->file, &header, err);

	if (!jpeg)
		return NULL;
	load->width = header.width;
	load->height = header.height;
	load->orientation = exif_orientation(header.exif);
	if (is_too_large(load))
		return NULL;

	double scale = load->orientation >= FIRST_SIDEWAYS
			       ? needed_scale(load->request, header.height, header.width)
			       : needed_scale(load->request, header.width, header.height);
	return jpeg_decode(jpeg, scale, err);
}

static GdkPixbuf *turn_upright(struct load *load, GdkPixbuf *pixbuf, struct error *err)
{
	char digit[] = { (char)('0' + load->orientation), '\0' };
	int width = load->width;

	if (load->orientation >= FIRST_SIDEWAYS) {
		load->width = load->height;
		load->height = width;
	}
	gdk_pixbuf_set_option(pixbuf, "orientation", digit);
	pixbuf = gdk_pixbuf_apply_embedded_orientation(pixbuf);
	if (!pixbuf)
		error_set(err, ERROR_LIMIT, "the picture is too large to turn; scale it down");
	return pixbuf;
}

GdkPixbuf *load_run(struct load *load, struct error *err)
{
	const char *name = load->format->name;
	GdkPixbuf *pixbuf = load->loader ? run_loader(load, err) : run_jpeg(load, err);

	if (pixbuf)
		return turn_upright(load, pixbuf, err);
	if (is_too_large(load))
		error_set(err, ERROR_LIMIT,
			  "the picture has %dx%d pixels, and the limit for %s is %d million; scale "
			  "it down",
			  load->width, load->height, name, pixel_limit(load->format) / 1000000);
	else if (err->code == ERROR_LIMIT)
		error_set(err, ERROR_LIMIT,
			  "the picture needs more than %d MiB to decode; scale it down",
			  LIMIT_DECODER_BYTES / MIB);
	else
		error_set(err, ERROR_BAD_PICTURE,
			  "the %s file is damaged or of an unusual kind (%.140s); fetch or save it "
			  "again",
			  name, err->message);
	return NULL;
}
