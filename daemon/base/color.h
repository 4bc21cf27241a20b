/* SPDX-License-Identifier: MIT */
/* A colour is 0xAARRGGBB, not premultiplied. */
#pragma once

#include <stdint.h>

#include "base/error.h"

#define COLOR_TRANSPARENT 0x00000000U
#define COLOR_BLACK 0xff000000U
#define COLOR_DARK_GREY 0xff555555U
#define COLOR_LIGHT_GREY 0xffaaaaaaU
#define COLOR_WHITE 0xffffffffU
#define COLOR_RED 0xffff0000U

/* Reads a CSS name, "transparent", #rgb, #rrggbb or #rrggbbaa, in any letter case. */
int color_parse(const char *text, uint32_t *ret_color, struct error *err);
