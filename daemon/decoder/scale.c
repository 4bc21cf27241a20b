/* SPDX-License-Identifier: MIT */
#include "decoder/scale.h"

#include <math.h>
#include <string.h>

#define CHANNELS 4
#define ALPHA 3

/* Keeps sums of coordinates within an int, however thin a picture is made to cover a box. */
#define MAX_SIDE 500000000.0

/* A picture of so few colours is an icon or a diagram, and is enlarged without blur. */
#define FEW_COLORS 16

#define CUBIC_REACH 2

/* The source pixels that make one pixel of the result, along one axis. */
struct taps {
	int first, count;
	float *weights;
};

static int scaled_side(int side, double factor)
{
	return (int)CLAMP(round(side * factor), 1, MAX_SIDE);
}

struct rect scale_place(const struct decode_request *request, int width, int height)
{
	struct rect box = request->box, place = box;
	double across = (double)box.w / width, down = (double)box.h / height;
	double factor = request->fit == FIT_CONTAIN ? MIN(across, down)
			: request->fit == FIT_COVER ? MAX(across, down)
						    : 1;

	if (request->fit == FIT_STRETCH)
		return box;
	place.w = scaled_side(width, factor);
	place.h = scaled_side(height, factor);
	if (request->centred) {
		place.x += (box.w - place.w) / 2;
		place.y += (box.h - place.h) / 2;
	}
	return place;
}

/* Catmull-Rom: sharp, with little ringing, and an exact copy at a ratio of one. */
static double cubic(double distance)
{
	double d = fabs(distance);

	if (d < 1)
		return (1.5 * d - 2.5) * d * d + 1;
	return d < CUBIC_REACH ? ((2.5 - 0.5 * d) * d - 4) * d + 2 : 0;
}

static struct taps taps_for(int index, int from, int to, bool blocky)
{
	double ratio = (double)from / to, centre = (index + 0.5) * ratio;
	bool by_area = from == to || (blocky && from < to);
	double spread = MAX(ratio, 1), reach = by_area ? ratio / 2 : CUBIC_REACH * spread;
	int first = (int)CLAMP(floor(centre - reach), 0, from - 1);
	int end = (int)CLAMP(ceil(centre + reach), first + 1, from);
	struct taps taps = { first, end - first, g_new0(float, end - first) };
	double sum = 0;

	for (int i = first; i < end; i++) {
		double weight = by_area ? MIN(i + 1, centre + reach) - MAX(i, centre - reach)
					: cubic((i + 0.5 - centre) / spread);

		taps.weights[i - first] = (float)weight;
		sum += weight;
	}
	for (int i = 0; i < taps.count; i++)
		taps.weights[i] /= (float)sum;
	return taps;
}

static const uint8_t *pixel_at(const GdkPixbuf *pixbuf, int x, int y)
{
	return gdk_pixbuf_read_pixels(pixbuf) + (size_t)y * gdk_pixbuf_get_rowstride(pixbuf) +
	       (size_t)x * gdk_pixbuf_get_n_channels(pixbuf);
}

static bool has_few_colors(const GdkPixbuf *pixbuf)
{
	int width = gdk_pixbuf_get_width(pixbuf), channels = gdk_pixbuf_get_n_channels(pixbuf);
	const uint8_t *seen[FEW_COLORS];
	int count = 0;

	for (int y = 0; y < gdk_pixbuf_get_height(pixbuf); y++) {
		const uint8_t *pixel = pixel_at(pixbuf, 0, y);

		for (int x = 0; x < width; x++, pixel += channels) {
			int i = 0;

			while (i < count && memcmp(seen[i], pixel, channels) != 0)
				i++;
			if (i == FEW_COLORS)
				return false;
			if (i == count)
				seen[count++] = pixel;
		}
	}
	return true;
}

/* Colours are weighted by their alpha, so that what is hidden does not bleed into an edge. */
static void mix_rows(const GdkPixbuf *pixbuf, struct taps rows, int left, int width, float *sums)
{
	int channels = gdk_pixbuf_get_n_channels(pixbuf);

	memset(sums, 0, sizeof(*sums) * CHANNELS * width);
	for (int i = 0; i < rows.count; i++) {
		const uint8_t *pixel = pixel_at(pixbuf, left, rows.first + i);
		float *sum = sums;

		for (int x = 0; x < width; x++, pixel += channels, sum += CHANNELS) {
			float weight =
				rows.weights[i] * (channels > ALPHA ? (float)pixel[ALPHA] : 255);

			sum[0] += weight * (float)pixel[0];
			sum[1] += weight * (float)pixel[1];
			sum[2] += weight * (float)pixel[2];
			sum[ALPHA] += weight;
		}
	}
}

static uint32_t to_byte(float value)
{
	return (uint32_t)lrintf(CLAMP(value, 0, 255));
}

static uint32_t mix_columns(const float *sums, struct taps columns)
{
	float total[CHANNELS] = { 0 };

	for (int i = 0; i < columns.count; i++)
		for (int c = 0; c < CHANNELS; c++)
			total[c] += columns.weights[i] * sums[i * CHANNELS + c];

	uint32_t color = to_byte(total[ALPHA]);
	for (int c = 0; color && c < ALPHA; c++)
		color = color << 8 | to_byte(total[c] / total[ALPHA]);
	return color;
}

uint32_t *scale_pixbuf(const GdkPixbuf *pixbuf, struct rect place, struct rect area)
{
	int width = gdk_pixbuf_get_width(pixbuf), height = gdk_pixbuf_get_height(pixbuf);
	bool blocky = (place.w > width || place.h > height) && has_few_colors(pixbuf);
	g_autofree struct taps *columns = g_new0(struct taps, area.w);
	uint32_t *colors = g_new(uint32_t, (size_t)area.w * area.h);

	for (int x = 0; x < area.w; x++)
		columns[x] = taps_for(area.x - place.x + x, width, place.w, blocky);

	int left = columns[0].first;
	int span = columns[area.w - 1].first + columns[area.w - 1].count - left;
	g_autofree float *sums = g_new(float, (size_t)CHANNELS *span);

	for (int y = 0; y < area.h; y++) {
		struct taps rows = taps_for(area.y - place.y + y, height, place.h, blocky);

		mix_rows(pixbuf, rows, left, span, sums);
		g_free(rows.weights);
		for (int x = 0; x < area.w; x++)
			colors[y * area.w + x] = mix_columns(
				sums + (columns[x].first - left) * CHANNELS, columns[x]);
	}
	for (int x = 0; x < area.w; x++)
		g_free(columns[x].weights);
	return colors;
}
