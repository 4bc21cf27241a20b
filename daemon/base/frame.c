/* SPDX-License-Identifier: MIT */
#include "base/frame.h"

#include <string.h>

const char *const palette_names[] = {
	[PALETTE_MONO] = "black-white", [PALETTE_RED] = "black-white-red",
	[PALETTE_GREY4] = "grey4",	[PALETTE_RGB565] = "rgb565",
	[PALETTE_RGB888] = "rgb888",	NULL,
};

struct frame *frame_new(int width, int height, enum palette palette)
{
	struct frame *frame = g_new(struct frame, 1);

	*frame = (struct frame){ width, height, palette, width * palette_pixel_bytes(palette),
				 NULL };
	frame->pixels = g_malloc0(frame_bytes(frame));
	return frame;
}

struct frame *frame_copy(const struct frame *frame)
{
	struct frame *copy = frame_new(frame->width, frame->height, frame->palette);

	memcpy(copy->pixels, frame->pixels, frame_bytes(frame));
	return copy;
}

void frame_free(struct frame *frame)
{
	if (!frame)
		return;
	g_free(frame->pixels);
	g_free(frame);
}
