/* SPDX-License-Identifier: MIT */
/* Lines and polygons through the centres of pixels. */
#pragma once

#include "draw/pen.h"

struct point {
	int x, y;
};

struct path {
	const struct point *points;
	int count; /* at least 1 */
	bool closed;
};

/* An open path ends with its first and last pixels; corners are round. */
int path_stroke(struct pen *pen, struct path path, uint32_t color, int width);

/* Fills the inside and the pixels of the outline. */
int path_fill(struct pen *pen, struct path path, uint32_t color);
