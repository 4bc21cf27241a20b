/* SPDX-License-Identifier: MIT */
/* How a new frame differs from the glass, as far as the choice of a refresh cares. */
#pragma once

#include "base/frame.h"

struct change {
	bool glass_known;
	bool any;
	bool most; /* it touches more than half of the picture */
	bool has_grey, had_grey;
};

/* `shown` is NULL if the glass is unknown. */
struct change change_between(const struct frame *shown, const struct frame *next);
