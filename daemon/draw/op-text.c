/* SPDX-License-Identifier: MIT */
/* text, and the method measure */
#include "base/color.h"
#include "draw/op.h"
#include "draw/typeset.h"
#include "proto/limits.h"

#define DEFAULT_SIZE 16
#define MIN_LINE_SPACING 0.5
#define MAX_LINE_SPACING 4.0

static const char *const align_names[] = { "left", "center", "right", NULL };
static const char *const valign_names[] = { "top", "middle", "bottom", NULL };

/* Three rows of three, and then the baseline's row. */
static const char *const anchor_names[] = {
	"top-left",    "top",	 "top-right",	 "left",     "center",		"right",
	"bottom-left", "bottom", "bottom-right", "baseline", "baseline-center", "baseline-right",
	NULL,
};
#define ANCHOR_COLUMNS 3
#define ANCHOR_BASELINE_ROW 3

/* From 100 to 900. */
static const char *const weight_names[] = {
	"thin",	    "extralight", "light",     "normal", "medium",
	"semibold", "bold",	  "extrabold", "black",	 NULL,
};
#define WEIGHT_STEP 100

struct text_op {
	const char *text;
	struct text_style style;
	int x, y;
	int anchor_column, anchor_row;
	enum align valign;
	uint32_t color, background;
};

struct placed_text {
	struct text_block block;
	int x, y;	 /* of the block */
	struct rect box; /* the given one, with a missing side taken from the text */
	struct rect ink; /* what is painted */
};

static int read_weight(struct fields *f)
{
	if (cJSON_IsString(fields_get(f, "weight")))
		return (fields_word(f, "weight", weight_names, 0) + 1) * WEIGHT_STEP;
	return fields_int(f, "weight", PANGO_WEIGHT_THIN, PANGO_WEIGHT_ULTRAHEAVY,
			  PANGO_WEIGHT_NORMAL);
}

static struct font read_font(struct fields *f, const struct draw_target *target, bool fit)
{
	bool has_greys = palette_is_rgb(target->palette) || target->palette == PALETTE_GREY4;
	struct font font;
	struct error cause;

	font.family = fields_string(f, "font", target->font);
	font.size = fields_int(f, "size", 1, LIMIT_FONT_SIZE, fit ? LIMIT_FONT_SIZE : DEFAULT_SIZE);
	font.weight = read_weight(f);
	font.italic = fields_bool(f, "italic", false);
	font.smooth = fields_bool(f, "smooth", true) && has_greys;
	if (!f->failed && draw_check_font(font.family, &cause) < 0)
		fields_fail(f, cause.code, "font", "%s%s",
			    font.family && font.family == target->font ? "in the panel's settings: "
								       : "",
			    cause.message);
	return font;
}

/* The longest side that a box can have, with so many halves of it before `at`. */
static int room_around(int at, int limit, int halves)
{
	int room = halves == ALIGN_START ? limit - at
		   : halves == ALIGN_END ? at
					 : 2 * MIN(at, limit - at);

	return MAX(room, 0);
}

static void read_placement(struct fields *f, const struct draw_target *target, struct text_op *op)
{
	int anchor = fields_word(f, "anchor", anchor_names, 0);
	int column = anchor % ANCHOR_COLUMNS, row = anchor / ANCHOR_COLUMNS;
	int halves_above = MIN(row, ALIGN_END);
	bool fit = op->style.fit;

	op->anchor_column = column;
	op->anchor_row = row;
	op->x = read_coordinate(f, "x");
	op->y = read_coordinate(f, "y");
	op->style.align = fields_word(f, "align", align_names, column ? column : ALIGN_BY_SCRIPT);
	op->valign = fields_word(f, "valign", valign_names, row % ANCHOR_BASELINE_ROW);

	bool needs_width =
		fit || fields_bool(f, "wrap", false) || fields_bool(f, "ellipsis", false);
	op->style.width = read_length(
		f, "w", needs_width ? room_around(op->x, target->width, column) : UNBOUNDED);
	op->style.height = read_length(
		f, "h", fit ? room_around(op->y, target->height, halves_above) : UNBOUNDED);
}

static int read_text_op(struct fields *f, const struct draw_target *target, struct text_op *op)
{
	op->text = read_text(f);
	op->style.fit = fields_bool(f, "fit", false);
	op->style.font = read_font(f, target, op->style.fit);
	read_placement(f, target, op);
	op->style.wrap = fields_bool(f, "wrap", true);
	op->style.ellipsis = fields_bool(f, "ellipsis", true);
	op->style.line_spacing =
		fields_number(f, "line_spacing", MIN_LINE_SPACING, MAX_LINE_SPACING, 1);
	op->color = read_color(f, target, "color", target->ink);
	op->background = read_color(f, target, "background", COLOR_TRANSPARENT);
	return fields_finish(f);
}

/* One axis of a rectangle. */
struct span {
	int start, length;
};

/* How far ink must move to lie within the bounds, or 0 if it is too long for them. */
static int nudge_into(struct span bounds, struct span ink)
{
	if (ink.length == 0 || ink.length > bounds.length)
		return 0;
	return CLAMP(ink.start, bounds.start, bounds.start + bounds.length - ink.length) -
	       ink.start;
}

/*
 * Accents and overhangs can reach beyond a line's box. Returns the origin, moved so that neither
 * a given side of the box nor the edge of the target cuts them.
 */
static int keep_ink_whole(int origin, struct span ink, struct span box, bool given, int limit)
{
	bool on_target = box.start >= 0 && box.start + box.length <= limit;

	ink.start += origin;
	if (given)
		return origin + nudge_into(box, ink);
	return on_target ? origin + nudge_into((struct span){ 0, limit }, ink) : origin;
}

static void place(const struct text_op *op, const struct draw_target *target,
		  struct placed_text *placed)
{
	const struct text_block *block = &placed->block;
	bool has_w = op->style.width != UNBOUNDED, has_h = op->style.height != UNBOUNDED;
	struct rect box = { .w = has_w ? op->style.width : block->extent.w,
			    .h = has_h ? op->style.height : block->extent.h };
	struct rect ink = block->ink;
	int drop = (box.h - block->extent.h) * (int)op->valign / 2;

	box.x = op->x - box.w * op->anchor_column / 2;
	box.y = op->y - (op->anchor_row == ANCHOR_BASELINE_ROW ? drop + block->baseline
							       : box.h * op->anchor_row / 2);
	placed->x = keep_ink_whole(box.x, (struct span){ ink.x, ink.w },
				   (struct span){ box.x, box.w }, has_w, target->width);
	placed->y = keep_ink_whole(box.y + drop, (struct span){ ink.y, ink.h },
				   (struct span){ box.y, box.h }, has_h, target->height);
	ink.x += placed->x;
	ink.y += placed->y;
	placed->ink =
		rect_intersect(ink, (struct rect){ has_w ? box.x : ink.x, has_h ? box.y : ink.y,
						   has_w ? box.w : ink.w, has_h ? box.h : ink.h });
	placed->box = rect_union(box, placed->ink);
}

static void placed_text_clear(struct placed_text *placed)
{
	text_block_clear(&placed->block);
}

static int lay_out(struct fields *f, const struct pen *pen, struct text_op *ret_op,
		   struct placed_text *ret_placed)
{
	struct text_block *block = &ret_placed->block;

	if (read_text_op(f, pen->target, ret_op) < 0 ||
	    typeset(pen, ret_op->text, &ret_op->style, block) < 0)
		return -1;
	if (glyphs_find_missing(block->glyphs) && fonts_catch_up()) {
		text_block_clear(block);
		if (typeset(pen, ret_op->text, &ret_op->style, block) < 0)
			return -1;
	}
	place(ret_op, pen->target, ret_placed);
	return 0;
}

/* The lines' own box. */
static struct rect extent_of(const struct placed_text *placed)
{
	const struct rect *extent = &placed->block.extent;

	return (struct rect){ placed->x + extent->x, placed->y, extent->w, extent->h };
}

int op_text(struct fields *f, struct pen *pen)
{
	struct placed_text placed __attribute__((cleanup(placed_text_clear))) = { 0 };
	struct text_op op;

	if (lay_out(f, pen, &op, &placed) < 0)
		return -1;
	if (!pen->patch->missing_character)
		pen->patch->missing_character = glyphs_find_missing(placed.block.glyphs);
	paint_rect(pen, brush_for_fill(op.background), placed.box);
	if (!fields_get(f, "color"))
		op.color = pen_visible_color(pen, rect_intersect(extent_of(&placed), placed.box));
	return glyphs_paint(pen, placed.block.glyphs, &placed.block.font, placed.x, placed.y,
			    placed.ink, op.color);
}

cJSON *draw_measure(struct fields *f, const struct draw_target *target)
{
	struct placed_text placed __attribute__((cleanup(placed_text_clear))) = { 0 };
	const struct text_block *block = &placed.block;
	struct pen pen = { .target = target, .deadline = pen_deadline(), .err = f->err };
	struct text_op op;

	/* So that an op can be measured as it stands. */
	fields_word(f, "op", (const char *const[]){ "text", NULL }, 0);
	if (lay_out(f, &pen, &op, &placed) < 0)
		return NULL;

	struct rect extent = extent_of(&placed);
	if (!rect_is_empty(placed.ink))
		extent = rect_union(extent, placed.ink);

	cJSON *result = cJSON_CreateObject();
	cJSON_AddNumberToObject(result, "x", extent.x);
	cJSON_AddNumberToObject(result, "y", extent.y);
	cJSON_AddNumberToObject(result, "w", extent.w);
	cJSON_AddNumberToObject(result, "h", extent.h);
	cJSON_AddNumberToObject(result, "baseline", placed.y + block->baseline);
	cJSON_AddNumberToObject(result, "size", block->font.size);
	cJSON_AddNumberToObject(result, "lines", block->lines);
	cJSON_AddBoolToObject(result, "truncated", block->truncated);
	return result;
}
