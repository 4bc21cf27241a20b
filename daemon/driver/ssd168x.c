/* SPDX-License-Identifier: MIT */
/* Solomon Systech SSD1680, SSD1681 and SSD1683. */
#include "driver/epaper.h"

enum {
	DRIVER_OUTPUT = 0x01,
	DEEP_SLEEP = 0x10,
	DATA_ENTRY = 0x11,
	SOFT_RESET = 0x12,
	SELECT_SENSOR = 0x18,
	WRITE_TEMPERATURE = 0x1a,
	READ_TEMPERATURE = 0x1b,
	ACTIVATE = 0x20,
	UPDATE_SEQUENCE = 0x22,
	WRITE_NEW = 0x24,
	WRITE_OLD = 0x26, /* or red, or the high bit of a grey */
	X_WINDOW = 0x44,
	Y_WINDOW = 0x45,
	X_COUNTER = 0x4e,
	Y_COUNTER = 0x4f,
};

#define SLEEP_KEEPING_RAM 0x01
#define ENTRY_RIGHT_THEN_DOWN 0x03
#define SENSOR_INTERNAL 0x80
#define SEQUENCE_SENSE 0xb1
#define SEQUENCE_POWER_CYCLE 0xc3

#define SOFT_RESET_TIME MSEC(10)
#define WORST_SOFT_RESET MSEC(40)
#define WORST_SEQUENCE MSEC(600) /* of those that do not refresh */

#define PLANE_GREY_LOW (INK_BIT(INK_WHITE) | INK_BIT(INK_DARK_GREY))

static int start(struct driver *driver, struct error *err)
{
	int last_gate = driver->model->height - 1;

	if (chip_send(driver, err, SOFT_RESET) < 0 ||
	    chip_delay(driver, SOFT_RESET_TIME, err) < 0 ||
	    epaper_wait_short(driver, "software reset", WORST_SOFT_RESET, err) < 0 ||
	    chip_send(driver, err, DRIVER_OUTPUT, low_byte(last_gate), high_byte(last_gate), 0) <
		    0 ||
	    chip_send(driver, err, DATA_ENTRY, ENTRY_RIGHT_THEN_DOWN) < 0 ||
	    chip_send(driver, err, SELECT_SENSOR, SENSOR_INTERNAL) < 0)
		return -1;
	return chip_send_list(driver, &driver->model->init, err);
}

static uint8_t ram_column(const struct driver *driver, int x)
{
	return (uint8_t)((driver->settings->x_offset + x) / 8);
}

static int set_window(struct driver *driver, struct rect area, struct error *err)
{
	int bottom = area.y + area.h - 1;

	if (chip_send(driver, err, X_WINDOW, ram_column(driver, area.x),
		      ram_column(driver, area.x + area.w - 1)) < 0)
		return -1;
	return chip_send(driver, err, Y_WINDOW, low_byte(area.y), high_byte(area.y),
			 low_byte(bottom), high_byte(bottom));
}

/* `area` is the window. */
static int write_plane(struct driver *driver, uint8_t opcode, const struct frame *frame,
		       struct rect area, unsigned plane, struct error *err)
{
	if (chip_send(driver, err, X_COUNTER, ram_column(driver, area.x)) < 0 ||
	    chip_send(driver, err, Y_COUNTER, low_byte(area.y), high_byte(area.y)) < 0)
		return -1;
	return epaper_send_plane(driver, opcode, frame, area, plane, err);
}

static int run_sequence(struct driver *driver, uint8_t sequence, struct error *err)
{
	return chip_send(driver, err, UPDATE_SEQUENCE, sequence) < 0
		       ? -1
		       : chip_send(driver, err, ACTIVATE);
}

/* The model's check has made sure that the sequence ends by switching high voltage off. */
static int refresh(struct driver *driver, enum refresh kind, struct error *err)
{
	const struct mode *mode = &driver->model->modes[kind];
	const uint8_t temperature[] = { (uint8_t)mode->fake_temperature, 0 };

	if (mode->fake_temperature && chip_command(driver, WRITE_TEMPERATURE, temperature,
						   driver->facts->temperature_bytes, err) < 0)
		return -1;
	if (run_sequence(driver, mode->sequence, err) < 0)
		return -1;
	return epaper_wait_refresh(driver, kind, err);
}

static int show_whole(struct driver *driver, const struct update *update, struct error *err)
{
	bool grey = update->kind == REFRESH_GREY, red = driver->model->palette == PALETTE_RED;
	struct rect whole = epaper_whole(driver);

	if (epaper_prepare(driver, update->kind, err) < 0 || set_window(driver, whole, err) < 0 ||
	    write_plane(driver, WRITE_OLD, update->frame, whole,
			red ? INK_BIT(INK_RED) : PLANE_WHITE, err) < 0 ||
	    write_plane(driver, WRITE_NEW, update->frame, whole,
			grey ? PLANE_GREY_LOW : PLANE_WHITE, err) < 0)
		return -1;
	driver->holds_picture = !grey;
	return refresh(driver, update->kind, err);
}

/* Writes the new plane, and the old one too if there is a picture for it. */
static int write_areas(struct driver *driver, const struct rect *areas, size_t count,
		       const struct frame *old, const struct frame *new, struct error *err)
{
	for (size_t i = 0; i < count; i++)
		if (set_window(driver, areas[i], err) < 0 ||
		    (old && write_plane(driver, WRITE_OLD, old, areas[i], PLANE_WHITE, err) < 0) ||
		    write_plane(driver, WRITE_NEW, new, areas[i], PLANE_WHITE, err) < 0)
			return -1;
	return 0;
}

/*
 * The chip compares the whole of both planes, and afterwards copies, swaps or keeps them, as the
 * module's OTP says. They only differ where the picture changed, so writing those places to both
 * again leaves both equal to the glass in each case.
 */
static int show_partial(struct driver *driver, const struct update *update, struct error *err)
{
	const struct damage_rules rules = { 8, 1, 1, bus_window_cost(driver->bus) };
	const struct damage damage = damage_find(update->frame, update->shown, &rules);
	const struct rect whole = epaper_whole(driver);

	if (!damage.count)
		return 0;
	if (epaper_prepare(driver, REFRESH_PARTIAL, err) < 0)
		return -1;

	int written =
		driver->holds_picture
			? write_areas(driver, damage.rects, damage.count, NULL, update->frame, err)
			: write_areas(driver, &whole, 1, update->shown, update->frame, err);
	if (written < 0 || refresh(driver, REFRESH_PARTIAL, err) < 0)
		return -1;
	driver->holds_picture = true;
	return write_areas(driver, damage.rects, damage.count, update->frame, update->frame, err);
}

static int show(struct driver *driver, const struct update *update, struct error *err)
{
	return update->kind == REFRESH_PARTIAL ? show_partial(driver, update, err)
					       : show_whole(driver, update, err);
}

/* BUSY stays high from here on, so there is nothing to wait for. */
static int deep_sleep(struct driver *driver, struct error *err)
{
	return chip_send(driver, err, DEEP_SLEEP, SLEEP_KEEPING_RAM);
}

/* BUSY's answer to a reset is too short to be sure of seeing; the booster takes 100 ms. */
static int probe_busy(struct driver *driver, struct error *err)
{
	if (run_sequence(driver, SEQUENCE_POWER_CYCLE, err) < 0)
		return -1;
	return epaper_wait_long(driver, "power-on", WORST_SEQUENCE, err);
}

static int read_temperature(struct driver *driver, double *ret_celsius, struct error *err)
{
	uint8_t reading[2] = { 0 };

	if (run_sequence(driver, SEQUENCE_SENSE, err) < 0 ||
	    epaper_wait_short(driver, "temperature reading", WORST_SEQUENCE, err) < 0 ||
	    chip_send(driver, err, READ_TEMPERATURE) < 0 ||
	    bus_read(driver->bus, reading, driver->facts->temperature_bytes, err) < 0)
		return -1;
	*ret_celsius = (int8_t)reading[0] + (reading[1] & 0xf0) / 256.0;
	return 0;
}

const struct chip_ops ssd168x_ops = {
	.after_reset = epaper_after_reset,
	.start = start,
	.show = show,
	.sleep = deep_sleep,
	.busy_level = true,
	.probe_busy = probe_busy,
	.read_temperature = read_temperature,
};
