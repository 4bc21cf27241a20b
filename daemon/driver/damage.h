/* SPDX-License-Identifier: MIT */
/* Finds where two frames differ, as the rectangles that are cheapest to send. */
#pragma once

#include "base/frame.h"
#include "base/rect.h"

#define DAMAGE_MAX_RECTS 32

struct damage_rules {
	int x_align, y_align; /* of a rectangle's start and size; y_align divides 8 */
	int pixel_bits;	      /* what a pixel costs on the wire */
	size_t window_bytes;  /* what one more rectangle costs */
};

/* The rectangles may overlap, and pass the frame's edge by what alignment adds. */
struct damage {
	struct rect rects[DAMAGE_MAX_RECTS];
	size_t count;
};

/* With no `shown` the whole frame differs. */
struct damage damage_find(const struct frame *frame, const struct frame *shown,
			  const struct damage_rules *rules);

struct rect damage_bounds(const struct damage *damage);
