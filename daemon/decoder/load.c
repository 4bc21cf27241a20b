/* SPDX-License-Identifier: MIT */
#include "decoder/load.h"

#include <math.h>

#include "decoder/font-files.h"
#include "decoder/scale.h"
#include "proto/limits.h"

#define MAX_JPEG_REDUCTION 8

/* An SVG that is wanted larger than this is drawn at this size and then enlarged. */
#define MAX_DRAWN_PIXELS (4096.0 * 4096)
#define MAX_DRAWN_SIDE 16384.0

/* Small enough that a picture is refused for its size soon after its header. */
#define FEED_BYTES ((size_t)64 * KIB)

static int pixel_limit(const struct format *format)
{
	return format->sizing == SIZING_FULL ? LIMIT_UNREDUCED_PIXELS : LIMIT_PICTURE_PIXELS;
}

static double needed_scale(const struct decode_request *request, int width, int height)
{
	struct rect place = scale_place(request, width, height);

	return MAX((double)place.w / width, (double)place.h / height);
}

/* The sizes asked for are libjpeg's own, so that gdk-pixbuf does not scale the result again. */
static void reduce_jpeg(const struct load *load, int width, int height)
{
	/* Which way is up is not known yet. */
	double scale = MAX(needed_scale(load->request, width, height),
			   needed_scale(load->request, height, width));
	int reduction = 1;

	while (reduction < MAX_JPEG_REDUCTION && scale * reduction * 2 <= 1)
		reduction *= 2;
	gdk_pixbuf_loader_set_size(load->loader, (width + reduction - 1) / reduction,
				   (height + reduction - 1) / reduction);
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
	if (load->format->sizing == SIZING_ANY) {
		size_drawing(load, width, height);
	} else if ((int64_t)width * height > pixel_limit(load->format)) {
		load->too_large = true;
		gdk_pixbuf_loader_set_size(loader, 0, 0);
	} else if (load->format->sizing == SIZING_HALVING) {
		reduce_jpeg(load, width, height);
	}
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
	if (!load->format)
		return error_set(
			err, ERROR_BAD_PICTURE,
			"this is not a picture in a known format; use PNG, JPEG, BMP, GIF, "
			"PNM, TIFF, WebP or SVG");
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
		    load->too_large)
			return false;
	return gdk_pixbuf_loader_close(load->loader, cause) && !load->too_large;
}

static void explain_failure(const struct load *load, const char *cause, struct error *err)
{
	if (load->too_large)
		error_set(err, ERROR_LIMIT,
			  "the picture has %dx%d pixels, and the limit for %s is %d million; scale "
			  "it down",
			  load->width, load->height, load->format->name,
			  pixel_limit(load->format) / 1000000);
	else
		error_set(err, ERROR_BAD_PICTURE,
			  "the %s file is damaged or of an unusual kind (%.140s); fetch or save it "
			  "again",
			  load->format->name, cause);
}

static GdkPixbuf *turn_upright(struct load *load, GdkPixbuf *pixbuf)
{
	/* Orientations from this one on swap the sides. */
	const char first_sideways = '5';

	if (load->format->find_exif) {
		char digit[] = {
			(char)('0' + exif_orientation(load->format->find_exif(load->file))), '\0'
		};

		gdk_pixbuf_set_option(pixbuf, "orientation", digit);
	}

	const char *orientation = gdk_pixbuf_get_option(pixbuf, "orientation");
	if (orientation && orientation[0] >= first_sideways && orientation[0] <= '8') {
		int width = load->width;

		load->width = load->height;
		load->height = width;
	}
	return gdk_pixbuf_apply_embedded_orientation(pixbuf);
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

GdkPixbuf *load_run(struct load *load, struct error *err)
{
	g_autoptr(GError) cause = NULL;
	GdkPixbuf *pixbuf = feed(load, &cause) ? gdk_pixbuf_loader_get_pixbuf(load->loader) : NULL;

	if ((load->format->is_whole && !load->format->is_whole(load->file)) ||
	    (pixbuf && load->format->reports_rows && load->rows_done < load->height)) {
		explain_failure(load, "it is cut short", err);
		return NULL;
	}
	if (!pixbuf || load->width == 0) {
		explain_failure(load, cause ? g_strchomp(cause->message) : "it holds no picture",
				err);
		return NULL;
	}
	if (gdk_pixbuf_get_has_alpha(pixbuf) && loads_premultiplied(load->file))
		unpremultiply(pixbuf);
	pixbuf = turn_upright(load, pixbuf);
	if (!pixbuf)
		error_set(err, ERROR_LIMIT, "the picture is too large to turn; scale it down");
	return pixbuf;
}
