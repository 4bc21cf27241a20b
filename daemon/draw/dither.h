/* SPDX-License-Identifier: MIT */
/* Puts a picture into the patch, in the panel's colours. */
#pragma once

#include "draw/pen.h"

enum dither {
	DITHER_AUTO,
	DITHER_NONE,
	DITHER_FLOYD_STEINBERG,
	DITHER_ATKINSON,
	DITHER_ORDERED,
};

/* Indexed by enum dither; ends in NULL. */
extern const char *const dither_names[];

/* `colors` fills `area`, which lies on the target. They are not premultiplied, and get changed. */
void dither_paint(struct pen *pen, uint32_t *colors, struct rect area, enum dither dither);
