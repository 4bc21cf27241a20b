/* SPDX-License-Identifier: MIT */
/* The loops that every pixel of a frame goes through. None branches, so that all vectorise. */
#pragma once

#include <stdint.h>

#include "base/frame.h"

/* Pixels are premultiplied 0xAARRGGBB. Source and destination never overlap. */
void row_fill(uint32_t *to, uint32_t pixel, int count);
void row_blend(uint32_t *to, const uint32_t *from, int count);
void row_from_xrgb(uint32_t *to, const uint32_t *from, int count);
void row_from_rgb565(uint32_t *to, const uint16_t *from, int count);
bool row_is_opaque(const uint32_t *row, int count);

/* To the nearest colours of the palette, in a frame's format. */
void row_pack(uint8_t *to, const uint32_t *from, int count, enum palette palette);

/* One pixel of a frame. */
uint32_t pixel_unpack(const uint8_t *from, enum palette palette);
