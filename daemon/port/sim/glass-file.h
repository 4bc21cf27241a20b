/* SPDX-License-Identifier: MIT */
/* A picture of a module's glass as a PNG file. In memory it has three bytes a pixel. */
#pragma once

#include "config/model.h"

static inline size_t glass_bytes(const struct model *model)
{
	return (size_t)3 * model->width * model->height;
}

/* Fails unless the picture has the glass's size. Free with g_free(). */
uint8_t *glass_file_read(const char *path, const struct model *model, struct error *err);

/* A reader sees the old file or the new one, never a part. */
int glass_file_write(const char *path, const struct model *model, const uint8_t *rgb,
		     struct error *err);
