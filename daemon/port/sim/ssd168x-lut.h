/* SPDX-License-Identifier: MIT */
/* The two layouts of the waveform table that command 32 loads into an SSD168x. */
#pragma once

#include "port/sim/film.h"

#define SSD1680_LUT_BYTES 153 /* the SSD1681's too */
#define SSD1683_LUT_BYTES 227

struct waveform ssd168x_read_lut(const struct model *model, const uint8_t *lut);
