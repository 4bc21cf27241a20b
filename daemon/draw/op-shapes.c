/* SPDX-License-Identifier: MIT */
/* clear, rect, circle, ellipse, arc, line and polygon */
#include <math.h>

#include "base/color.h"
#include "draw/op.h"
#include "draw/path.h"
#include "draw/pixel.h"
#include "draw/rounded.h"
#include "proto/limits.h"

#define MAX_DEGREES (10 * FULL_TURN)

int op_clear(struct fields *f, struct pen *pen)
{
	struct rect box = read_box(f, pen->target);
	uint32_t color = read_color(f, pen->target, "color", COLOR_TRANSPARENT);

	if (fields_finish(f) < 0)
		return -1;
	if (pen->target->opaque)
		color = pixel_blend(color, pixel_alpha(color), pen->target->paper);
	if (pixel_alpha(color) != OPAQUE)
		patch_erase(pen->patch, box);
	paint_rect(pen, brush_for_fill(color), box);
	return 0;
}

static int finish_rounded(struct fields *f, struct pen *pen, struct rounded shape)
{
	struct style style = read_style(f, pen->target);

	if (fields_finish(f) < 0)
		return -1;
	if (shape.sweep > 0)
		rounded_draw(pen, shape, style);
	return 0;
}

int op_rect(struct fields *f, struct pen *pen)
{
	struct rect box = read_sized_box(f, pen->target);

	return finish_rounded(f, pen, rounded_box(box, read_length(f, "radius", 0)));
}

static struct rounded read_oval(struct fields *f, const char *rx_name, const char *ry_name)
{
	int x = read_coordinate(f, "x"), y = read_coordinate(f, "y");
	int rx = read_length(f, rx_name, 0), ry = read_length(f, ry_name, 0);

	fields_require(f, rx_name);
	fields_require(f, ry_name);
	return rounded_oval(x, y, rx, ry);
}

int op_circle(struct fields *f, struct pen *pen)
{
	return finish_rounded(f, pen, read_oval(f, "r", "r"));
}

int op_ellipse(struct fields *f, struct pen *pen)
{
	return finish_rounded(f, pen, read_oval(f, "rx", "ry"));
}

int op_arc(struct fields *f, struct pen *pen)
{
	struct rounded shape = read_oval(f, "r", "r");

	fields_require(f, "end");
	shape.start = fields_number(f, "start", -MAX_DEGREES, MAX_DEGREES, 0);
	shape.sweep = fields_number(f, "end", -MAX_DEGREES, MAX_DEGREES, 0) - shape.start;
	if (shape.sweep < 0)
		shape.sweep = fmod(shape.sweep, FULL_TURN) + FULL_TURN;
	return finish_rounded(f, pen, shape);
}

static bool is_coordinate(const cJSON *value)
{
	return cJSON_IsNumber(value) && fabs(value->valuedouble) <= LIMIT_COORDINATE &&
	       value->valuedouble == floor(value->valuedouble);
}

static void read_points(struct fields *f, int least, GArray *points)
{
	const cJSON *list = fields_array(f, "points", LIMIT_POINTS);

	for (const cJSON *pair = list ? list->child : NULL; pair; pair = pair->next) {
		if (!cJSON_IsArray(pair) || cJSON_GetArraySize(pair) != 2 ||
		    !is_coordinate(pair->child) || !is_coordinate(pair->child->next)) {
			fields_fail(f, ERROR_INVALID_PARAMS, "points",
				    "item %u must be [x, y], two whole numbers from %d to %d",
				    points->len, -LIMIT_COORDINATE, LIMIT_COORDINATE);
			return;
		}

		struct point point = { pair->child->valueint, pair->child->next->valueint };
		g_array_append_val(points, point);
	}
	if ((int)points->len < least)
		fields_fail(f, ERROR_INVALID_PARAMS, "points",
			    "needs at least %d points, as [[x, y], ...]", least);
}

static void read_line_points(struct fields *f, GArray *points)
{
	static const char *const names[] = { "x1", "y1", "x2", "y2" };
	bool listed = fields_get(f, "points");
	int values[G_N_ELEMENTS(names)];

	for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
		values[i] = read_coordinate(f, names[i]);
		if (listed == (fields_get(f, names[i]) != NULL))
			fields_fail(f, ERROR_INVALID_PARAMS, names[i],
				    "give either \"points\", or all of x1, y1, x2 and y2");
	}

	struct point ends[] = { { values[0], values[1] }, { values[2], values[3] } };
	if (listed)
		read_points(f, 2, points);
	else
		g_array_append_vals(points, ends, G_N_ELEMENTS(ends));
}

static struct path path_through(const GArray *points, bool closed)
{
	return (struct path){ &g_array_index(points, struct point, 0), (int)points->len, closed };
}

int op_line(struct fields *f, struct pen *pen)
{
	g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(struct point));

	read_line_points(f, points);

	uint32_t color = read_color(f, pen->target, "stroke", pen->target->ink);
	int width = read_stroke_width(f);
	if (fields_finish(f) < 0)
		return -1;
	return path_stroke(pen, path_through(points, false), color, width);
}

int op_polygon(struct fields *f, struct pen *pen)
{
	g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(struct point));

	read_points(f, 3, points);

	struct style style = read_style(f, pen->target);
	if (fields_finish(f) < 0 || path_fill(pen, path_through(points, true), style.fill) < 0)
		return -1;
	return path_stroke(pen, path_through(points, true), style.stroke, style.width);
}
