/* SPDX-License-Identifier: MIT */
/* Decodes a picture file, no larger than the request needs. */
#pragma once

#include <gdk-pixbuf/gdk-pixbuf.h>

#include "base/error.h"
#include "decoder/formats.h"
#include "decoder/message.h"

struct load {
	struct file file;
	const struct decode_request *request;
	const struct format *format;
	GdkPixbufLoader *loader;
	int width, height; /* the picture's own; upright once it is loaded */
	int orientation;   /* as in EXIF; 0 if none is given */
	int64_t rows_done;
};

/* Opens all that decoding will need. Of the file it reads only what tells its format. */
int load_prepare(struct load *load, struct error *err);

/* Returns the picture upright. Opens nothing. */
GdkPixbuf *load_run(struct load *load, struct error *err);
