/* SPDX-License-Identifier: MIT */
/*
 * JPEG files go to libjpeg itself. gdk-pixbuf hides its warnings, which are all that tells of a
 * hole in the data, and would hand over a picture with its lower part grey.
 */
#pragma once

#include <gdk-pixbuf/gdk-pixbuf.h>

#include "base/error.h"
#include "decoder/formats.h"

struct jpeg;

struct jpeg_header {
	int width, height;
	struct file exif; /* empty if there is none */
};

/* A failure's message is libjpeg's few words. */
struct jpeg *jpeg_open(struct file file, struct jpeg_header *ret_header, struct error *err);

/* Decodes at a half, a quarter or an eighth of the size, if that is no less than `scale`. */
GdkPixbuf *jpeg_decode(struct jpeg *jpeg, double scale, struct error *err);
