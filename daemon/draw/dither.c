/* SPDX-License-Identifier: MIT */
#include "draw/dither.h"

#include <string.h>

#include "base/color.h"
#include "draw/inks.h"
#include "draw/pixel.h"

/* How far an error travels: to either side, and down. */
#define REACH 2
#define ERROR_ROWS (REACH + 1)

/* Errors are kept in these parts of a level, which both kernels divide evenly. */
#define ERROR_UNIT 48

/* Tones this near to both black and white, side by side, are the edge of a drawn line. */
#define EDGE_MARGIN 24

const char *const dither_names[] = {
	"auto", "none", "floyd-steinberg", "atkinson", "ordered", NULL,
};

struct tap {
	int ahead, down, weight;
};

static const struct tap floyd_steinberg[] = {
	{ 1, 0, 21 }, { -1, 1, 9 }, { 0, 1, 15 }, { 1, 1, 3 }, { 0 },
};

/* Atkinson passed on only six eighths, which loses the lightest and darkest tones. */
static const struct tap atkinson[] = {
	{ 1, 0, 8 }, { 2, 0, 8 }, { -1, 1, 8 }, { 0, 1, 8 }, { 1, 1, 8 }, { 0, 2, 8 }, { 0 },
};

struct ditherer {
	enum palette palette;
	enum dither dither;
	const uint32_t *colors;
	struct rect area;
	struct shade *errors; /* a ring of rows, each with a margin of REACH */
};

static struct shade *error_at(const struct ditherer *d, int x, int y)
{
	return &d->errors[y % ERROR_ROWS * (d->area.w + 2 * REACH) + x + REACH];
}

static bool is_on_drawn_edge(const struct ditherer *d, int x, int y)
{
	bool dark = false, light = false;

	for (int row = MAX(y - 1, 0); row <= MIN(y + 1, d->area.h - 1); row++) {
		for (int column = MAX(x - 1, 0); column <= MIN(x + 1, d->area.w - 1); column++) {
			uint32_t color = d->colors[row * d->area.w + column];

			if (pixel_alpha(color) == 0)
				continue;
			dark |= pixel_tone(color) <= EDGE_MARGIN ||
				(d->palette == PALETTE_RED && color == COLOR_RED);
			light |= pixel_tone(color) >= 255 - EDGE_MARGIN;
		}
	}
	return dark && light;
}

static uint32_t diffuse(const struct ditherer *d, uint32_t color, int x, int y, int direction)
{
	struct shade own = shade_of(d->palette, color), wanted = own;
	const struct shade *received = error_at(d, x, y);
	bool exact = ink_is_exact(d->palette, color);

	for (int i = 0; i < SHADE_CHANNELS; i++)
		wanted.channel[i] += CLAMP(received->channel[i] / ERROR_UNIT, -255, 255);
	/* Red that is owed must not be paid where the picture has none. */
	if (d->palette == PALETTE_RED && own.channel[SHADE_RED_INK] == 0)
		wanted.channel[SHADE_RED_INK] = 0;

	uint32_t ink = ink_nearest(d->palette, exact ? own : wanted);
	struct shade shown = exact ? own : shade_of(d->palette, ink);
	const struct tap *tap = d->dither == DITHER_ATKINSON ? atkinson : floyd_steinberg;

	for (; tap->weight; tap++) {
		struct shade *error = error_at(d, x + tap->ahead * direction, y + tap->down);

		for (int i = 0; i < SHADE_CHANNELS; i++)
			error->channel[i] += (wanted.channel[i] - shown.channel[i]) * tap->weight;
	}
	return ink;
}

static uint32_t choose_ink(const struct ditherer *d, int x, int y, int direction)
{
	uint32_t color = d->colors[y * d->area.w + x];

	if (d->dither == DITHER_NONE || d->palette == PALETTE_RGB888 ||
	    (d->dither == DITHER_ORDERED && ink_is_exact(d->palette, color)) ||
	    (d->dither == DITHER_AUTO && !palette_is_rgb(d->palette) && is_on_drawn_edge(d, x, y)))
		return ink_nearest(d->palette, shade_of(d->palette, color));
	if (d->dither == DITHER_ORDERED)
		return ink_patterned(d->palette, shade_of(d->palette, color),
				     threshold_ordered(d->area.x + x, d->area.y + y));
	return diffuse(d, color, x, y, direction);
}

/* Blends with the patch where that is opaque. Elsewhere only an RGB panel can blend later. */
static void settle_alpha(struct pen *pen, uint32_t *colors, struct rect area, enum dither dither)
{
	for (int y = area.y; y < area.y + area.h; y++) {
		for (int x = area.x; x < area.x + area.w; x++, colors++) {
			uint32_t beneath = *patch_at(pen->patch, x, y);
			int alpha = pixel_alpha(*colors);

			if (alpha == 0 || alpha == OPAQUE)
				continue;

			int threshold =
				dither == DITHER_NONE ? OPAQUE / 2 : threshold_scattered(x, y);
			if (pixel_alpha(beneath) == OPAQUE)
				*colors = pixel_blend(*colors, alpha, beneath);
			else if (!pen_is_smooth(pen))
				*colors = alpha > threshold ? pixel_opaque(*colors) : 0;
		}
	}
}

void dither_paint(struct pen *pen, uint32_t *colors, struct rect area, enum dither dither)
{
	size_t row_length = area.w + 2 * REACH;
	g_autofree struct shade *errors = g_new0(struct shade, ERROR_ROWS * row_length);
	struct ditherer d = { pen->target->palette, dither, colors, area, errors };

	if (rect_is_empty(patch_reserve(pen->patch, area)))
		return;
	settle_alpha(pen, colors, area, dither);
	for (int y = 0; y < area.h; y++) {
		uint32_t *row = patch_at(pen->patch, area.x, area.y + y);
		/* Going to and fro keeps the dots from lining up into worms. */
		int direction = y % 2 ? -1 : 1;

		for (int x = y % 2 ? area.w - 1 : 0; x >= 0 && x < area.w; x += direction) {
			int alpha = pixel_alpha(colors[y * area.w + x]);

			if (alpha)
				row[x] =
					pixel_blend(choose_ink(&d, x, y, direction), alpha, row[x]);
		}
		memset(error_at(&d, -REACH, y), 0, row_length * sizeof(*errors));
	}
}
