/* SPDX-License-Identifier: MIT */
/* Has a picture file decoded and scaled by a confined helper process. */
#pragma once

#include "base/error.h"
#include "decoder/message.h"

struct picture_source {
	uint8_t *bytes; /* NULL if they are in `fd` */
	int fd;
	size_t length;
};

struct picture {
	struct rect area; /* within the request's visible part; may be empty */
	uint32_t *colors; /* not premultiplied; free with g_free() */
};

/* Blocks until done, or at most until the deadline. Safe from any thread. */
int decode_picture(const struct picture_source *source, const struct decode_request *request,
		   uint64_t deadline, struct picture *ret_picture, struct error *err);
