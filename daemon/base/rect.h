/* SPDX-License-Identifier: MIT */
#pragma once

#include <glib.h>
#include <stdbool.h>

struct rect {
	int x, y, w, h;
};

static inline bool rect_is_empty(struct rect r)
{
	return r.w <= 0 || r.h <= 0;
}

static inline struct rect rect_intersect(struct rect a, struct rect b)
{
	int x = MAX(a.x, b.x), y = MAX(a.y, b.y);
	struct rect r = { x, y, MIN(a.x + a.w, b.x + b.w) - x, MIN(a.y + a.h, b.y + b.h) - y };

	return rect_is_empty(r) ? (struct rect){ 0 } : r;
}

/* The least rectangle that holds both. */
static inline struct rect rect_union(struct rect a, struct rect b)
{
	if (rect_is_empty(a) || rect_is_empty(b))
		return rect_is_empty(a) ? b : a;

	int x = MIN(a.x, b.x), y = MIN(a.y, b.y);
	return (struct rect){ x, y, MAX(a.x + a.w, b.x + b.w) - x, MAX(a.y + a.h, b.y + b.h) - y };
}
