/* SPDX-License-Identifier: MIT */
/* The kinds of picture file, and what must be known of each beyond what its loader tells. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct file {
	const uint8_t *bytes;
	size_t length;
};

enum sizing {
	SIZING_FULL,	/* is decoded at its own size */
	SIZING_HALVING, /* can be decoded at a half, a quarter or an eighth */
	SIZING_ANY,
};

struct format {
	const char *name;
	const char *loader;  /* gdk-pixbuf's name for it; NULL for JPEG */
	const char *package; /* Debian's, with the loader */
	enum sizing sizing;
	/* Some loaders take a file's first part for the whole. These two tell the difference. */
	bool reports_rows;
	bool (*is_whole)(struct file file); /* may be NULL */
	bool (*matches)(struct file file);
	/* For loaders that ignore EXIF: the block, or an empty one. May be NULL. */
	struct file (*find_exif)(struct file file);
};

/* By content; NULL if unknown. */
const struct format *format_of(struct file file);

/* The name of a common format that is not read, or NULL. */
const char *foreign_format_of(struct file file);

/* From 1 to 8, or 0 if the block gives none. */
int exif_orientation(struct file exif);

/* libtiff multiplies colours by their alpha, though not greys, and gdk-pixbuf leaves them so. */
bool loads_premultiplied(struct file file);
