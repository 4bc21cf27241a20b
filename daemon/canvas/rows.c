/* SPDX-License-Identifier: MIT */
#include "canvas/rows.h"

#include "base/color.h"

/* Baseline x86-64 lacks byte shuffles. A resolver would run before ThreadSanitizer is ready. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) &&                 \
	defined(__GLIBC__)
#define WIDEST_VECTORS __attribute__((target_clones("arch=x86-64-v4", "avx2", "default")))
#else
#define WIDEST_VECTORS
#endif

#define OPAQUE COLOR_BLACK
#define EVEN_BYTES 0x00ff00ffU

static inline uint32_t red_of(uint32_t pixel)
{
	return pixel >> 16 & 0xff;
}

static inline uint32_t green_of(uint32_t pixel)
{
	return pixel >> 8 & 0xff;
}

static inline uint32_t blue_of(uint32_t pixel)
{
	return pixel & 0xff;
}

/* Rec. 709, in 256ths. */
static inline uint32_t luma_of(uint32_t pixel)
{
	return (54 * red_of(pixel) + 183 * green_of(pixel) + 19 * blue_of(pixel)) >> 8;
}

static inline uint32_t widen_rgb565(uint32_t word)
{
	uint32_t red = word >> 11, green = word >> 5 & 0x3f, blue = word & 0x1f;

	return OPAQUE | (red << 3 | red >> 2) << 16 | (green << 2 | green >> 4) << 8 | blue << 3 |
	       blue >> 2;
}

/* Scales the two bytes under EVEN_BYTES by factor / 255, rounded. */
static inline uint32_t scale_pair(uint32_t pair, uint32_t factor)
{
	uint32_t product = (pair & EVEN_BYTES) * factor + 0x00800080;

	return (product + (product >> 8 & EVEN_BYTES)) >> 8 & EVEN_BYTES;
}

WIDEST_VECTORS void row_fill(uint32_t *to, uint32_t pixel, int count)
{
	for (int i = 0; i < count; i++)
		to[i] = pixel;
}

WIDEST_VECTORS void row_blend(uint32_t *restrict to, const uint32_t *restrict from, int count)
{
	for (int i = 0; i < count; i++) {
		uint32_t through = 255 - (from[i] >> 24);

		to[i] = from[i] +
			(scale_pair(to[i], through) | scale_pair(to[i] >> 8, through) << 8);
	}
}

WIDEST_VECTORS void row_from_xrgb(uint32_t *restrict to, const uint32_t *restrict from, int count)
{
	for (int i = 0; i < count; i++)
		to[i] = from[i] | OPAQUE;
}

WIDEST_VECTORS void row_from_rgb565(uint32_t *restrict to, const uint16_t *restrict from, int count)
{
	for (int i = 0; i < count; i++)
		to[i] = widen_rgb565(from[i]);
}

bool row_is_opaque(const uint32_t *row, int count)
{
	uint32_t common = OPAQUE;

	for (int i = 0; i < count; i++)
		common &= row[i];
	return common == OPAQUE;
}

static inline void pack_mono(uint8_t *restrict to, const uint32_t *restrict from, int count)
{
	for (int i = 0; i < count; i++)
		to[i] = luma_of(from[i]) >= 128 ? INK_WHITE : INK_BLACK;
}

static inline void pack_red(uint8_t *restrict to, const uint32_t *restrict from, int count)
{
	for (int i = 0; i < count; i++) {
		uint32_t rest = MAX(green_of(from[i]), blue_of(from[i]));
		uint8_t plain = luma_of(from[i]) >= 128 ? INK_WHITE : INK_BLACK;

		to[i] = red_of(from[i]) >= rest + 128 ? INK_RED : plain;
	}
}

/* The inks from black to white are numbered 0 to 3, and lie 85 apart. */
static inline void pack_grey(uint8_t *restrict to, const uint32_t *restrict from, int count)
{
	for (int i = 0; i < count; i++)
		to[i] = (luma_of(from[i]) * 3 + 129) >> 8;
}

static inline void pack_rgb565(uint16_t *restrict to, const uint32_t *restrict from, int count)
{
	for (int i = 0; i < count; i++) {
		uint32_t high = (from[i] >> 16 & 0xf8) | (from[i] >> 13 & 0x07);
		uint32_t low = (from[i] >> 5 & 0xe0) | (from[i] >> 3 & 0x1f);

		to[i] = G_BYTE_ORDER == G_LITTLE_ENDIAN ? low << 8 | high : high << 8 | low;
	}
}

static inline void pack_rgb888(uint8_t *restrict to, const uint32_t *restrict from, int count)
{
	for (int i = 0; i < count; i++) {
		to[3 * i] = red_of(from[i]);
		to[3 * i + 1] = green_of(from[i]);
		to[3 * i + 2] = blue_of(from[i]);
	}
}

WIDEST_VECTORS void row_pack(uint8_t *to, const uint32_t *from, int count, enum palette palette)
{
	switch (palette) {
	case PALETTE_MONO:
		pack_mono(to, from, count);
		break;
	case PALETTE_RED:
		pack_red(to, from, count);
		break;
	case PALETTE_GREY4:
		pack_grey(to, from, count);
		break;
	case PALETTE_RGB565:
		pack_rgb565((void *)to, from, count);
		break;
	case PALETTE_RGB888:
		pack_rgb888(to, from, count);
		break;
	}
}

uint32_t pixel_unpack(const uint8_t *from, enum palette palette)
{
	static const uint32_t inks[] = {
		[INK_BLACK] = COLOR_BLACK,
		[INK_DARK_GREY] = COLOR_DARK_GREY,
		[INK_LIGHT_GREY] = COLOR_LIGHT_GREY,
		[INK_WHITE] = COLOR_WHITE,
		[INK_RED] = COLOR_RED,
	};

	if (palette == PALETTE_RGB888)
		return OPAQUE | from[0] << 16 | from[1] << 8 | from[2];
	return palette == PALETTE_RGB565 ? widen_rgb565(from[0] << 8 | from[1]) : inks[from[0]];
}
