/* SPDX-License-Identifier: MIT */
/* Sitronix ST7565R and ST7567, and UltraChip UC1701. */
#include "driver/chip.h"
#include "driver/damage.h"

/* Most take their value in their low bits. */
enum {
	COLUMN_LOW = 0x00,
	COLUMN_HIGH = 0x10,
	RESISTOR_RATIO = 0x20,
	POWER_ALL_ON = 0x2f,
	START_LINE = 0x40,
	VOLUME = 0x81,
	REVERSE_COLUMNS = 0xa0,
	ALL_DOTS_ON = 0xa4,
	INVERT = 0xa6,
	DISPLAY_ON = 0xae,
	PAGE = 0xb0,
	REVERSE_ROWS = 0xc0,
	SOFT_RESET = 0xe2,
};

#define REVERSE_ROWS_SHIFT 3
#define PAGE_ROWS 8
#define RAM_COLUMNS 132

#define RESET_SETTLE MSEC(1)
#define UC1701_RESET_SETTLE MSEC(6)
#define VOLTAGE_SETTLE MSEC(50)

static int after_reset(struct driver *driver, struct error *err)
{
	bool slow = driver->model->controller == CONTROLLER_UC1701;

	if (!chip_has(driver, LINE_RESET) && (chip_send(driver, err, DISPLAY_ON | false) < 0 ||
					      chip_send(driver, err, SOFT_RESET) < 0))
		return -1;
	return chip_delay(driver, slow ? UC1701_RESET_SETTLE : RESET_SETTLE, err);
}

static int apply_controls(struct driver *driver, struct error *err)
{
	const struct model *model = driver->model;
	int contrast = CLAMP(driver->controls.contrast, model->contrast_min, model->contrast_max);

	if (chip_send(driver, err, VOLUME, contrast) < 0)
		return -1;
	return chip_send(driver, err, INVERT | driver->controls.invert);
}

/* The voltage is set before the power comes on. */
static int configure(struct driver *driver, struct error *err)
{
	const struct model *model = driver->model;

	if (chip_send(driver, err, REVERSE_COLUMNS | model->flip_x) < 0 ||
	    chip_send(driver, err, REVERSE_ROWS | model->flip_y << REVERSE_ROWS_SHIFT) < 0 ||
	    chip_send(driver, err, START_LINE) < 0 ||
	    chip_send(driver, err, ALL_DOTS_ON | false) < 0 ||
	    chip_send_list(driver, &model->init, err) < 0 ||
	    chip_send(driver, err, RESISTOR_RATIO | model->resistor_ratio) < 0 ||
	    apply_controls(driver, err) < 0)
		return -1;
	return chip_send(driver, err, POWER_ALL_ON);
}

static int start(struct driver *driver, struct error *err)
{
	return configure(driver, err) < 0 ? -1 : chip_delay(driver, VOLTAGE_SETTLE, err);
}

/* A byte is eight stacked dots with bit 0 on top, and 1 is dark. */
static int write_page(struct driver *driver, const struct frame *frame, struct rect area, int top,
		      struct error *err)
{
	int column = driver->settings->x_offset + area.x;
	const uint8_t address[] = { PAGE | top / PAGE_ROWS, COLUMN_HIGH | column >> 4,
				    COLUMN_LOW | (column & 0xf) };
	uint8_t bytes[RAM_COLUMNS] = { 0 };

	for (int bit = 0; bit < PAGE_ROWS; bit++) {
		const uint8_t *inks = frame->pixels + (top + bit) * frame->stride + area.x;

		for (int x = 0; x < area.w; x++)
			bytes[x] |= (inks[x] == INK_BLACK) << bit;
	}
	return bus_write(driver->bus, address, sizeof(address), bytes, area.w, err);
}

static int show(struct driver *driver, const struct update *update, struct error *err)
{
	/* Each page of a rectangle has its own address, so only a gap along a page is worth much.
	 */
	const struct damage_rules rules = { 1, PAGE_ROWS, 1, 8 };
	bool partial = update->kind == REFRESH_PARTIAL && driver->holds_picture;
	const struct damage damage =
		damage_find(update->frame, partial ? update->shown : NULL, &rules);

	if (!partial && driver->holds_picture && configure(driver, err) < 0)
		return -1;
	for (const struct rect *area = damage.rects; area < damage.rects + damage.count; area++)
		for (int top = area->y; top < area->y + area->h; top += PAGE_ROWS)
			if (write_page(driver, update->frame, *area, top, err) < 0)
				return -1;
	driver->holds_picture = true;
	return 0;
}

static int light(struct driver *driver, struct error *err)
{
	return chip_send(driver, err, DISPLAY_ON | true);
}

/* Every dot on while the display is off means power save. */
static int power_save(struct driver *driver, struct error *err)
{
	if (chip_send(driver, err, DISPLAY_ON | false) < 0)
		return -1;
	return chip_send(driver, err, ALL_DOTS_ON | true);
}

static int resume(struct driver *driver, struct error *err)
{
	return chip_send(driver, err, ALL_DOTS_ON | false);
}

const struct chip_ops st7565_ops = {
	.after_reset = after_reset,
	.start = start,
	.show = show,
	.sleep = power_save,
	.resume = resume,
	.light = light,
	.apply_controls = apply_controls,
};
