/* SPDX-License-Identifier: MIT */
#include "draw/path.h"

#include <cairo.h>
#include <math.h>
#include <stdlib.h>

#include "draw/pixel.h"

/* cairo cannot be interrupted, and its time grows with the square of a stroke's length. */
#define SEGMENTS_AT_ONCE 16

/* The coverage of a whole path, gathered so that no pixel is painted twice. */
struct mask {
	struct rect area;
	cairo_t *cr;
};

static struct mask mask_new(struct pen *pen, struct path path, int margin)
{
	struct rect extent = { 0 };
	struct mask mask;

	for (int i = 0; i < path.count; i++)
		extent = rect_union(extent, (struct rect){ path.points[i].x - margin,
							   path.points[i].y - margin,
							   2 * margin + 1, 2 * margin + 1 });
	mask.area = patch_reserve(pen->patch, extent);

	cairo_surface_t *surface =
		cairo_image_surface_create(CAIRO_FORMAT_A8, mask.area.w, mask.area.h);
	mask.cr = cairo_create(surface);
	cairo_surface_destroy(surface);
	cairo_translate(mask.cr, 0.5 - mask.area.x, 0.5 - mask.area.y);
	cairo_set_line_join(mask.cr, CAIRO_LINE_JOIN_ROUND);
	return mask;
}

static void mask_free(struct mask *mask)
{
	cairo_destroy(mask->cr);
}

static uint8_t *mask_row(const struct mask *mask, int y)
{
	cairo_surface_t *surface = cairo_get_target(mask->cr);

	return cairo_image_surface_get_data(surface) +
	       (y - mask->area.y) * cairo_image_surface_get_stride(surface);
}

static int mask_check(const struct mask *mask, struct pen *pen)
{
	if (cairo_status(mask->cr) != CAIRO_STATUS_SUCCESS)
		return error_set(pen->err, ERROR_INTERNAL, "cannot draw the shape: %s",
				 cairo_status_to_string(cairo_status(mask->cr)));
	return pen_check_time(pen);
}

static void mask_paint(const struct mask *mask, struct pen *pen, struct brush brush)
{
	cairo_surface_flush(cairo_get_target(mask->cr));
	for (int y = mask->area.y; y < mask->area.y + mask->area.h; y++) {
		uint8_t *row = mask_row(mask, y);

		if (!pen_is_smooth(pen))
			for (int i = 0; i < mask->area.w; i++)
				row[i] = row[i] > OPAQUE / 2 ? OPAQUE : 0;
		paint_row(pen, brush, mask->area.x, y, mask->area.w, row);
	}
}

static int segment_count(struct path path)
{
	return path.closed ? path.count : MAX(path.count - 1, 1);
}

static struct point point_at(struct path path, int index)
{
	return path.points[index < path.count ? index : index - path.count];
}

/* One pixel for each step along the longer axis, the same from either end. */
static void trace_segment(const struct mask *mask, struct point from, struct point to)
{
	struct rect area = mask->area;
	bool steep = abs(to.y - from.y) > abs(to.x - from.x);
	int run = steep ? to.y - from.y : to.x - from.x;
	int rise = steep ? to.x - from.x : to.y - from.y;
	int start = steep ? from.y : from.x, side = steep ? from.x : from.y;
	int first = MAX(MIN(start, start + run), steep ? area.y : area.x);
	int last = MIN(MAX(start, start + run), (steep ? area.y + area.h : area.x + area.w) - 1);

	for (int along = first; along <= last; along++) {
		double drift = run ? (double)(along - start) * rise / run : 0;
		int across = side + (int)floor(drift + 0.5);
		int x = steep ? across : along, y = steep ? along : across;

		if (x >= area.x && x < area.x + area.w && y >= area.y && y < area.y + area.h)
			mask_row(mask, y)[x - area.x] = OPAQUE;
	}
}

/*
 * Carries an end out to the edge of its pixel. A line of even width is drawn half a pixel up and
 * to the left so as to fill whole pixels, which `shift` makes up for here.
 */
static void line_to_end(cairo_t *cr, struct point end, struct point inner, double shift)
{
	double dx = end.x - inner.x, dy = end.y - inner.y, length = hypot(dx, dy);
	double reach = (0.5 + shift * (dx + dy) / length) / length;

	cairo_line_to(cr, end.x + dx * reach - shift, end.y + dy * reach - shift);
}

static void stroke_run(cairo_t *cr, struct path path, int first, int last, double shift)
{
	for (int i = first; i <= last; i++) {
		struct point point = point_at(path, i);

		if (!path.closed && (i == 0 || i == path.count - 1))
			line_to_end(cr, point, point_at(path, i ? i - 1 : 1), shift);
		else
			cairo_line_to(cr, point.x - shift, point.y - shift);
	}
	cairo_stroke(cr);
}

static int stroke_wide(const struct mask *mask, struct pen *pen, struct path path, int width)
{
	double shift = width % 2 ? 0 : 0.5;
	/* A closed path goes on into its first segment, to make the last corner. */
	int end = segment_count(path) + path.closed;

	if (path.count == 1) {
		cairo_arc(mask->cr, path.points->x - shift, path.points->y - shift, width / 2.0, 0,
			  2 * G_PI);
		cairo_fill(mask->cr);
		return mask_check(mask, pen);
	}
	cairo_set_line_width(mask->cr, width);
	for (int first = 0; first < end; first += SEGMENTS_AT_ONCE) {
		int last = MIN(first + SEGMENTS_AT_ONCE + 1, end);

		stroke_run(mask->cr, path, first, last, shift);
		if (mask_check(mask, pen) < 0)
			return -1;
		if (last == end)
			break;
	}
	return 0;
}

static int add_stroke(const struct mask *mask, struct pen *pen, struct path path, int width)
{
	if (width > 1 || pen_is_smooth(pen)) {
		/* A segment of no length has no direction. */
		g_autofree struct point *distinct = g_new0(struct point, path.count);
		int count = 0;

		for (int i = 0; i < path.count; i++)
			if (i == 0 || path.points[i].x != distinct[count - 1].x ||
			    path.points[i].y != distinct[count - 1].y)
				distinct[count++] = path.points[i];
		return stroke_wide(mask, pen, (struct path){ distinct, count, path.closed }, width);
	}
	if (mask_check(mask, pen) < 0)
		return -1;
	cairo_surface_flush(cairo_get_target(mask->cr));
	for (int i = 0; i < segment_count(path); i++)
		trace_segment(mask, point_at(path, i), point_at(path, i + 1));
	return 0;
}

int path_stroke(struct pen *pen, struct path path, uint32_t color, int width)
{
	if (width == 0)
		return 0;

	struct mask mask __attribute__((cleanup(mask_free))) = mask_new(pen, path, width / 2 + 2);
	if (add_stroke(&mask, pen, path, width) < 0)
		return -1;
	mask_paint(&mask, pen, brush_for_stroke(color, width));
	return 0;
}

int path_fill(struct pen *pen, struct path path, uint32_t color)
{
	if (pixel_alpha(color) == 0)
		return 0;

	struct mask mask __attribute__((cleanup(mask_free))) = mask_new(pen, path, 1);
	for (int i = 0; i < path.count; i++)
		cairo_line_to(mask.cr, path.points[i].x, path.points[i].y);
	cairo_fill(mask.cr);
	/* Adding makes the two half-covered sides of an edge pixel whole. */
	cairo_set_operator(mask.cr, CAIRO_OPERATOR_ADD);
	if (add_stroke(&mask, pen, path, 1) < 0)
		return -1;
	mask_paint(&mask, pen, brush_for_fill(color));
	return 0;
}
