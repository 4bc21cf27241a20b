/* SPDX-License-Identifier: MIT */
#include "draw/rounded.h"

#include <math.h>

#include "draw/pixel.h"

struct vector {
	double x, y;
};

/* A shape made ready for its pixels to be worked out. */
struct figure {
	struct rounded outer, hole;
	struct vector first_ray, last_ray;
	bool smooth, hairline;
};

struct rounded rounded_box(struct rect box, int radius)
{
	double r = MIN(radius, MIN(box.w, box.h) / 2.0);

	return (struct rounded){ box, r, r, 0, FULL_TURN };
}

struct rounded rounded_oval(int x, int y, int rx, int ry)
{
	struct rect box = { x - rx, y - ry, 2 * rx + 1, 2 * ry + 1 };

	return (struct rounded){ box, box.w / 2.0, box.h / 2.0, 0, FULL_TURN };
}

struct rounded rounded_inset(struct rounded shape, int by)
{
	struct rect box = shape.box;

	shape.box = (struct rect){ box.x + by, box.y + by, box.w - 2 * by, box.h - 2 * by };
	shape.rx = MAX(shape.rx - by, 0);
	shape.ry = MAX(shape.ry - by, 0);
	return shape;
}

static bool is_plain_rect(struct rounded shape)
{
	return shape.rx == 0 && shape.sweep >= FULL_TURN;
}

/* From the shape's centre to the pixel's. */
static struct vector offset_of(const struct rounded *shape, int x, int y)
{
	return (struct vector){ x + 0.5 - shape->box.x - shape->box.w / 2.0,
				y + 0.5 - shape->box.y - shape->box.h / 2.0 };
}

/* How much of a pixel is covered, if its centre lies this far inside an edge. */
static double share_at_depth(double depth)
{
	return CLAMP(0.5 + depth, 0, 1);
}

static double share_of_shape(const struct rounded *shape, int x, int y)
{
	struct vector offset = offset_of(shape, x, y);
	double beyond_x = fabs(offset.x) - shape->box.w / 2.0;
	double beyond_y = fabs(offset.y) - shape->box.h / 2.0;

	if (beyond_x > 0 || beyond_y > 0)
		return 0;
	if (beyond_x + shape->rx <= 0 || beyond_y + shape->ry <= 0)
		return 1;

	/* In a corner: the ellipse's equation over its slope, which is exact for a circle. */
	double u = beyond_x / shape->rx + 1, v = beyond_y / shape->ry + 1;
	double reach = sqrt(u * u + v * v);
	double du = u / shape->rx, dv = v / shape->ry;
	return share_at_depth((1 - reach) * reach / sqrt(du * du + dv * dv));
}

static struct vector ray_at(double degrees)
{
	double radians = degrees * 2 * G_PI / FULL_TURN;

	return (struct vector){ sin(radians), -cos(radians) };
}

static double share_of_sector(const struct figure *figure, int x, int y)
{
	/* Pixels that lie on a ray belong to the sector, whatever sin() rounds to. */
	const double slack = 1e-6;

	if (figure->outer.sweep >= FULL_TURN)
		return 1;

	struct vector p = offset_of(&figure->outer, x, y);
	struct vector first = figure->first_ray, last = figure->last_ray;
	double after = share_at_depth(first.x * p.y - first.y * p.x + slack);
	double before = share_at_depth(p.x * last.y - p.y * last.x + slack);

	if (figure->outer.sweep > FULL_TURN / 2)
		return MIN(after + before, 1);
	/* The two half planes of a narrow sector also touch behind the centre. */
	if ((first.x + last.x) * p.x + (first.y + last.y) * p.y < -0.5)
		return 0;
	return MIN(after, before);
}

static bool is_inside(const struct rounded *shape, int x, int y)
{
	return share_of_shape(shape, x, y) >= 0.5;
}

static uint8_t coverage_at(const struct figure *figure, int x, int y)
{
	const struct rounded *outer = &figure->outer;

	if (figure->smooth) {
		double ring = share_of_shape(outer, x, y) - share_of_shape(&figure->hole, x, y);

		return ring > 0 ? (uint8_t)lrint(ring * share_of_sector(figure, x, y) * OPAQUE) : 0;
	}
	if (!is_inside(outer, x, y) || share_of_sector(figure, x, y) < 0.5)
		return 0;
	if (!figure->hairline)
		return is_inside(&figure->hole, x, y) ? 0 : OPAQUE;

	/* Only pixels with a side in the open, so that the line neither doubles nor breaks. */
	bool enclosed = is_inside(outer, x - 1, y) && is_inside(outer, x + 1, y) &&
			is_inside(outer, x, y - 1) && is_inside(outer, x, y + 1);
	return enclosed ? 0 : OPAQUE;
}

/* A width of 0 paints the whole inside. */
static void paint_figure(struct pen *pen, struct rounded shape, int width, struct brush brush,
			 struct rect clip)
{
	struct figure figure = {
		.outer = shape,
		.hole = width ? rounded_inset(shape, width) : rounded_box((struct rect){ 0 }, 0),
		.first_ray = ray_at(shape.start),
		.last_ray = ray_at(shape.start + shape.sweep),
		.smooth = pen_is_smooth(pen),
		.hairline = width == 1,
	};
	struct rect area = patch_reserve(pen->patch, rect_intersect(shape.box, clip));
	g_autofree uint8_t *coverage = g_malloc(area.w);

	for (int y = area.y; y < area.y + area.h; y++) {
		for (int i = 0; i < area.w; i++)
			coverage[i] = coverage_at(&figure, area.x + i, y);
		paint_row(pen, brush, area.x, y, area.w, coverage);
	}
}

void rounded_fill(struct pen *pen, struct rounded shape, uint32_t color, struct rect clip)
{
	if (is_plain_rect(shape))
		paint_rect(pen, brush_for_fill(color), rect_intersect(shape.box, clip));
	else if (pixel_alpha(color))
		paint_figure(pen, shape, 0, brush_for_fill(color), clip);
}

static void paint_frame(struct pen *pen, struct brush brush, struct rect box, int width)
{
	int top = MIN(width, box.h), bottom = MIN(width, box.h - top);
	int left = MIN(width, box.w), right = MIN(width, box.w - left);
	int between = box.h - top - bottom;

	patch_reserve(pen->patch, box);
	paint_rect(pen, brush, (struct rect){ box.x, box.y, box.w, top });
	paint_rect(pen, brush, (struct rect){ box.x, box.y + top + between, box.w, bottom });
	paint_rect(pen, brush, (struct rect){ box.x, box.y + top, left, between });
	paint_rect(pen, brush, (struct rect){ box.x + box.w - right, box.y + top, right, between });
}

void rounded_draw(struct pen *pen, struct rounded shape, struct style style)
{
	struct brush stroke = brush_for_stroke(style.stroke, style.width);
	/* Two soft edges in one place would let the fill show round the stroke. */
	bool tucked = pen_is_smooth(pen) && style.width && pixel_alpha(style.stroke) == OPAQUE;

	rounded_fill(pen, rounded_inset(shape, tucked && style.width > 1), style.fill, shape.box);
	if (style.width == 0)
		return;
	if (is_plain_rect(shape))
		paint_frame(pen, stroke, shape.box, style.width);
	else
		paint_figure(pen, shape, style.width, stroke, shape.box);
}
