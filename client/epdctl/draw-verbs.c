/* SPDX-License-Identifier: MIT */
/* The commands that draw one thing. */
#include <sys/param.h>

#include "client/epdctl/drawing.h"
#include "client/epdctl/input.h"
#include "client/epdctl/verbs.h"

/* Text that has the whole panel keeps this share of the shorter side clear of the bezel. */
#define MARGIN_DIVISOR 24

static enum status add_picture(struct drawing *drawing, const void *fd)
{
	const struct command *command = drawing->command;

	if (given(command, OPT_AT) && given(command, OPT_BACKGROUND))
		return fail_usage("--background needs a place to fill; give --box instead of --at");
	if (drawing->whole || given(command, OPT_BACKGROUND))
		drawing_fill_area(drawing, NULL);

	struct epd_op *op = epd_draw_image_fd(drawing->request, *(const int *)fd);
	drawing_place(drawing, op);
	if (given(command, OPT_FIT))
		epd_op_set_fit(op, command->option[OPT_FIT].number);
	if (given(command, OPT_DITHER))
		epd_op_set_dither(op, command->option[OPT_DITHER].number);
	return STATUS_OK;
}

enum status run_show(struct command *command)
{
	auto_close int fd = input_open_picture(command->arguments[0]);

	return fd < 0 ? STATUS_FAILED : draw_with(command, add_picture, &fd);
}

static void set_type(const struct command *command, struct epd_op *op)
{
	epd_op_set_font(op, command->option[OPT_FONT].text);
	if (given(command, OPT_SIZE))
		epd_op_set_font_size(op, command->option[OPT_SIZE].number);
	if (given(command, OPT_BOLD))
		epd_op_set_weight(op, EPD_WEIGHT_BOLD);
	if (given(command, OPT_ITALIC))
		epd_op_set_italic(op, true);
	if (given(command, OPT_ALIGN))
		epd_op_set_align(op, command->option[OPT_ALIGN].number);
	if (given(command, OPT_VALIGN))
		epd_op_set_valign(op, command->option[OPT_VALIGN].number);
}

/* Call it before set_type(), which may override it. */
static void set_text_box(const struct command *command, struct epd_op *op, struct box box)
{
	epd_op_set_box(op, box.x, box.y, box.w, box.h);
	epd_op_set_align(op, EPD_ALIGN_CENTER);
	epd_op_set_valign(op, EPD_VALIGN_MIDDLE);
	epd_op_set_fit_text(op, !given(command, OPT_SIZE));
}

static enum status add_text(struct drawing *drawing, const void *text)
{
	const struct command *command = drawing->command;
	struct box box = drawing->area;
	int margin = given(command, OPT_BOX) ? 0 : MIN(box.w, box.h) / MARGIN_DIVISOR;

	if (!given(command, OPT_AT))
		drawing_fill_area(drawing, "paper");

	struct epd_op *op = epd_draw_text(drawing->request, box.x, box.y, text);
	if (given(command, OPT_AT))
		epd_op_set_background(op, command->option[OPT_BACKGROUND].text);
	else
		set_text_box(command, op,
			     (struct box){ box.x + margin, box.y + margin, box.w - 2 * margin,
					   box.h - 2 * margin });
	set_type(command, op);
	epd_op_set_color(op, command->option[OPT_COLOR].text);
	return STATUS_OK;
}

/* Clears the area, so that nothing of a larger code is left around a new one. */
static void clear_for_code(struct drawing *drawing)
{
	if (!given(drawing->command, OPT_AT))
		drawing_fill_area(drawing, NULL);
}

static void style_code(const struct drawing *drawing, struct epd_op *op)
{
	const struct command *command = drawing->command;

	drawing_place(drawing, op);
	epd_op_set_color(op, command->option[OPT_COLOR].text);
	epd_op_set_background(op, command->option[OPT_BACKGROUND].text);
	if (given(command, OPT_SCALE))
		epd_op_set_scale(op, command->option[OPT_SCALE].number);
	if (given(command, OPT_ECC))
		epd_op_set_ecc(op, command->option[OPT_ECC].number);
	if (given(command, OPT_NO_LABEL))
		epd_op_set_label(op, false);
}

static enum status add_qr(struct drawing *drawing, const void *text)
{
	clear_for_code(drawing);
	style_code(drawing, epd_draw_qr(drawing->request, text));
	return STATUS_OK;
}

static enum status add_barcode(struct drawing *drawing, const void *text)
{
	const char *type = drawing->command->option[OPT_TYPE].text;

	clear_for_code(drawing);
	style_code(drawing, epd_draw_barcode(drawing->request, type, text));
	return STATUS_OK;
}

static enum status draw_with_text(struct command *command,
				  enum status (*add_ops)(struct drawing *, const void *))
{
	auto_text char *text = input_text_argument(command);

	return text ? draw_with(command, add_ops, text) : STATUS_FAILED;
}

enum status run_text(struct command *command)
{
	return draw_with_text(command, add_text);
}

enum status run_qr(struct command *command)
{
	return draw_with_text(command, add_qr);
}

enum status run_barcode(struct command *command)
{
	return draw_with_text(command, add_barcode);
}

static enum status add_clear(struct drawing *drawing, const void *color)
{
	drawing_fill_area(drawing, color);
	return STATUS_OK;
}

enum status run_clear(struct command *command)
{
	return draw_with(command, add_clear,
			 command->argument_count ? command->arguments[0] : NULL);
}

enum status run_measure(struct command *command)
{
	auto_text char *text = input_text_argument(command);
	struct box at = command->option[OPT_AT].box;

	if (!text)
		return STATUS_FAILED;

	auto_request struct epd_request *request = epd_request_new_measure(command->client);
	struct epd_op *op = epd_draw_text(request, at.x, at.y, text);
	if (given(command, OPT_BOX))
		set_text_box(command, op, command->option[OPT_BOX].box);
	set_type(command, op);
	return call_and_list(command, request, NULL);
}
