/* SPDX-License-Identifier: MIT */
/* A client's sealed memfd, from which frames are copied into a layer. */
#pragma once

#include "canvas/canvas.h"

enum buffer_format {
	BUFFER_XRGB8888,
	BUFFER_ARGB8888,
	BUFFER_RGB565,
};

/* Indexed by the enum; ends in NULL. */
extern const char *const buffer_format_names[];

struct buffer {
	int width, height;
	enum buffer_format format;
	int stride; /* 0 asks buffer_map() for rows without padding */
	uint8_t *bytes;
};

/* Fills in `bytes`. The descriptor stays the caller's. */
int buffer_map(struct buffer *buffer, int fd, struct error *err);
void buffer_unmap(struct buffer *buffer);

/* `layer` has the buffer's size. */
void buffer_copy(const struct buffer *buffer, struct rect damage, const struct canvas *canvas,
		 struct layer *layer);
