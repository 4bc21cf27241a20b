/* SPDX-License-Identifier: MIT */
/* Fits a picture to its box and resamples it. */
#pragma once

#include <gdk-pixbuf/gdk-pixbuf.h>

#include "decoder/message.h"

/* Where the whole of a picture of this size goes. It may reach far beyond the box. */
struct rect scale_place(const struct decode_request *request, int width, int height);

/* Returns the colours of `area`, a part of the picture as stretched over `place`. */
uint32_t *scale_pixbuf(const GdkPixbuf *pixbuf, struct rect place, struct rect area);
