/* SPDX-License-Identifier: MIT */
/* Matches colours to those that a panel can show. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/frame.h"

#define SHADE_CHANNELS 3

enum {
	SHADE_TONE,
	SHADE_RED_INK,
};

/*
 * A colour in the space where a panel's dots average, each channel from 0 to 255: red, green and
 * blue on an RGB panel, else the tone and the share of red ink.
 */
struct shade {
	int channel[SHADE_CHANNELS];
};

struct shade shade_of(enum palette palette, uint32_t color);

/* The shade may lie out of range, as it does with an error added. */
uint32_t ink_nearest(enum palette palette, struct shade shade);

/* One dot of a pattern that averages to the shade, if thresholds spread evenly over 0 to 254. */
uint32_t ink_patterned(enum palette palette, struct shade shade, int threshold);

/* True if the panel shows this colour without mixing dots. */
bool ink_is_exact(enum palette palette, uint32_t color);

/* An 8x8 Bayer matrix, which gives the most regular patterns. */
int threshold_ordered(int x, int y);

/* Even along any line, and unrelated to the other: for thin strokes and for transparency. */
int threshold_scattered(int x, int y);
