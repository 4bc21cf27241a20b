/* SPDX-License-Identifier: MIT */
/*
 * Boxes with rounded corners, of which rectangles, circles and ellipses are the extremes. Each
 * pixel is worked out from its distance to the edge, so a shape is the same on all four sides.
 */
#pragma once

#include "draw/op.h"

#define FULL_TURN 360.0

struct rounded {
	struct rect box;
	double rx, ry;	     /* of the corners, at most half the box */
	double start, sweep; /* the sector shown, in degrees clockwise from twelve o'clock */
};

struct rounded rounded_box(struct rect box, int radius);
struct rounded rounded_oval(int x, int y, int rx, int ry);
struct rounded rounded_inset(struct rounded shape, int by);

/* The stroke lies inside the shape's edge. */
void rounded_draw(struct pen *pen, struct rounded shape, struct style style);

/* Fills the part of the shape that lies within `clip`. */
void rounded_fill(struct pen *pen, struct rounded shape, uint32_t color, struct rect clip);
