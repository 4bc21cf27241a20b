/* SPDX-License-Identifier: MIT */
/* A whole picture as the controller holds it: unrotated, and in the panel's own colours. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

enum palette {
	/* One byte a pixel, an enum ink */
	PALETTE_MONO,
	PALETTE_RED,
	PALETTE_GREY4,
	/* The bytes of the wire: red first, high byte first */
	PALETTE_RGB565,
	PALETTE_RGB888,
};

enum ink {
	INK_BLACK,
	INK_DARK_GREY,
	INK_LIGHT_GREY,
	INK_WHITE,
	INK_RED,
};

struct frame {
	int width, height;
	enum palette palette;
	size_t stride; /* rows have no padding */
	uint8_t *pixels;
};

/* Indexed by enum palette; ends in NULL. */
extern const char *const palette_names[];

static inline bool palette_is_rgb(enum palette palette)
{
	return palette == PALETTE_RGB565 || palette == PALETTE_RGB888;
}

static inline size_t palette_pixel_bytes(enum palette palette)
{
	return palette == PALETTE_RGB888 ? 3 : palette == PALETTE_RGB565 ? 2 : 1;
}

static inline size_t frame_bytes(const struct frame *frame)
{
	return frame->stride * frame->height;
}

/* The new frame is black. */
struct frame *frame_new(int width, int height, enum palette palette);
struct frame *frame_copy(const struct frame *frame);
void frame_free(struct frame *frame);
