/* SPDX-License-Identifier: MIT */
#include "draw/inks.h"

#include <stdlib.h>

#include "base/color.h"
#include "draw/pixel.h"

/*
 * The datasheet of the three-colour glass gives black L*13 a*4, white L*65 a*0 and red L*28 a*40.
 * With that black and white taken as sRGB's, the red is L*41 a*67, or about #c21c1c: no redder
 * colour can be shown, so all from there on are solid ink. The figures below leave a little
 * slack, so that the reds people pick for fills get no stray dots.
 */
#define RED_INK_TONE 76
#define RED_INK_CHROMA 150 /* red less the greater of green and blue */
#define RED_INK_FLOOR 48   /* the lesser of green and blue */
#define GREY_CHROMA 32	   /* up to here it is a camera's tint or noise, and gets no red */

#define MIDDLE_THRESHOLD 127

static const int rgb565_bits[SHADE_CHANNELS] = { 5, 6, 5 };

static struct shade shade_with_red(uint32_t color)
{
	int green = pixel_channel(color, 1), blue = pixel_channel(color, 2);
	/* Yellow in a colour counts against it, or every face would look burnt. */
	int chroma = pixel_channel(color, 0) - MAX(green, blue) - MAX(green - blue, 0) / 4;
	int by_chroma = (chroma - GREY_CHROMA) * 255 / (RED_INK_CHROMA - GREY_CHROMA);
	int by_paleness = (255 - MIN(green, blue)) * 255 / (255 - RED_INK_FLOOR);
	int red = CLAMP(MIN(by_chroma, by_paleness), 0, 255);
	int darkest = red * RED_INK_TONE / 255, lightest = darkest + 255 - red;
	int tone = pixel_tone(color);

	return (struct shade){ { CLAMP(tone, darkest, lightest), red } };
}

struct shade shade_of(enum palette palette, uint32_t color)
{
	if (palette_is_rgb(palette))
		return (struct shade){ { pixel_channel(color, 0), pixel_channel(color, 1),
					 pixel_channel(color, 2) } };
	if (palette == PALETTE_RED)
		return shade_with_red(color);
	return (struct shade){ { pixel_tone(color) } };
}

static int step_of(int value, int steps, int threshold)
{
	return (CLAMP(value, 0, 255) * steps + threshold) / 255;
}

static uint32_t rgb565_ink(struct shade shade, int threshold)
{
	uint32_t ink = OPAQUE;

	for (int i = 0; i < SHADE_CHANNELS; i++) {
		int bits = rgb565_bits[i];
		uint32_t high = step_of(shade.channel[i], (1 << bits) - 1, threshold) << (8 - bits);

		ink = ink << 8 | high | high >> bits;
	}
	return ink;
}

uint32_t ink_patterned(enum palette palette, struct shade shade, int threshold)
{
	int tone = shade.channel[SHADE_TONE], red = shade.channel[SHADE_RED_INK];

	if (palette == PALETTE_RGB888)
		return pixel_pack(OPAQUE, shade.channel[0], shade.channel[1], shade.channel[2]);
	if (palette == PALETTE_RGB565)
		return rgb565_ink(shade, threshold);
	if (palette == PALETTE_GREY4)
		return COLOR_BLACK + step_of(tone, 3, threshold) * (COLOR_DARK_GREY - COLOR_BLACK);
	if (threshold < red)
		return COLOR_RED;
	return step_of(tone - red * RED_INK_TONE / 255, 1, threshold) ? COLOR_WHITE : COLOR_BLACK;
}

uint32_t ink_nearest(enum palette palette, struct shade shade)
{
	if (palette == PALETTE_RED && shade.channel[SHADE_RED_INK] <= MIDDLE_THRESHOLD)
		shade.channel[SHADE_RED_INK] = 0;
	return ink_patterned(palette, shade, MIDDLE_THRESHOLD);
}

bool ink_is_exact(enum palette palette, uint32_t color)
{
	uint32_t ink = ink_nearest(palette, shade_of(palette, color));
	/* Programs round differently when they widen five or six bits to eight. */
	int slack = palette == PALETTE_RGB565 ? 1 : 0;

	for (int i = 0; i < SHADE_CHANNELS; i++)
		if (abs(pixel_channel(ink, i) - pixel_channel(color, i)) > slack)
			return false;
	return true;
}

int threshold_ordered(int x, int y)
{
	int rank = 0;

	for (int bit = 0; bit < 3; bit++)
		rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
	return (rank * 255 + 127) / 64;
}

int threshold_scattered(int x, int y)
{
	/* The R2 sequence: steps of 1/p and 1/p^2 of 65536, where p is the plastic number. */
	uint32_t phase = ((uint32_t)x * 49471 + (uint32_t)y * 37345) & 0xffff;

	return (int)(phase * 255 >> 16);
}
