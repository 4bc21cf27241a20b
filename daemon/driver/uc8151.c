/* SPDX-License-Identifier: MIT */
/* UltraChip UC8151, also sold as IL0373. */
#include "driver/epaper.h"

enum {
	POWER_OFF = 0x02,
	POWER_ON = 0x04,
	DEEP_SLEEP = 0x07,
	WRITE_OLD = 0x10, /* on three-colour glass: black and white */
	REFRESH = 0x12,
	WRITE_NEW = 0x13, /* on three-colour glass: red */
	FIRST_TABLE = 0x20,
	LAST_TABLE = 0x24,
	READ_TEMPERATURE = 0x40,
	RESOLUTION = 0x61,
	PARTIAL_WINDOW = 0x90,
	PARTIAL_IN = 0x91,
	PARTIAL_OUT = 0x92,
};

#define SLEEP_CHECK_CODE 0xa5
#define SCAN_ALL_GATES 0x01
#define VCOM_TABLE_BYTES 44
#define PIXEL_TABLE_BYTES 42
#define LEAST_WINDOW_WIDTH 16
#define LEAST_WINDOW_HEIGHT 2

#define PROBE_ATTEMPTS 3
#define WORST_POWER_ON MSEC(200)
#define WORST_POWER_OFF MSEC(100)
#define WORST_SENSING MSEC(100)

#define PLANE_NOT_RED (~INK_BIT(INK_RED))

static size_t table_size(uint8_t opcode)
{
	if (opcode < FIRST_TABLE || opcode > LAST_TABLE)
		return 0;
	return opcode == FIRST_TABLE ? VCOM_TABLE_BYTES : PIXEL_TABLE_BYTES;
}

static bool needs_busy(const struct model *model, enum refresh kind)
{
	return commands_harm_look_alike(&model->init) ||
	       commands_harm_look_alike(&model->modes[kind].commands);
}

/* Both return 0 if BUSY was not seen to answer. That is brief, and a loaded host can miss it. */
static int power_on(struct driver *driver, struct error *err)
{
	if (chip_send(driver, err, POWER_ON) < 0)
		return -1;
	return epaper_watch(driver, "power-on", WORST_POWER_ON, err);
}

static int power_off(struct driver *driver, struct error *err)
{
	if (chip_send(driver, err, POWER_OFF) < 0)
		return -1;
	return epaper_watch(driver, "power-off", WORST_POWER_OFF, err);
}

static int probe_busy(struct driver *driver, struct error *err)
{
	for (int attempt = 0; attempt < PROBE_ATTEMPTS; attempt++) {
		int seen = power_on(driver, err);

		if (seen < 0 || power_off(driver, err) < 0)
			return -1;
		if (seen)
			return 0;
	}
	return epaper_fail_unanswered(driver, "power-on", err);
}

/* A loose BUSY wire can float at our idle level, so the line has to be seen to move as well. */
static int make_sure_of_chip(struct driver *driver, const struct commands *commands,
			     struct error *err)
{
	if (driver->busy_answered || !commands_harm_look_alike(commands))
		return 0;
	if (!chip_has(driver, LINE_BUSY))
		return error_set(
			err, ERROR_BUSY_LINE,
			"this model sends register waveforms, which would program the OTP "
			"memory of a look-alike SSD1680, and only BUSY tells the two apart; "
			"wire BUSY and set `busy`");
	return probe_busy(driver, err);
}

static int start(struct driver *driver, struct error *err)
{
	if (make_sure_of_chip(driver, &driver->model->init, err) < 0)
		return -1;
	return chip_send_list(driver, &driver->model->init, err);
}

static int prepare(struct driver *driver, enum refresh kind, struct error *err)
{
	struct rect whole = epaper_whole(driver);

	if (make_sure_of_chip(driver, &driver->model->modes[kind].commands, err) < 0 ||
	    epaper_prepare(driver, kind, err) < 0 ||
	    chip_send(driver, err, RESOLUTION, whole.w, high_byte(whole.h), low_byte(whole.h)) < 0)
		return -1;
	return power_on(driver, err) < 0 ? -1 : 0;
}

static int try_to_conclude(struct driver *driver, enum refresh kind, struct error *err)
{
	if (kind == REFRESH_PARTIAL && chip_send(driver, err, PARTIAL_OUT) < 0)
		return -1;
	return power_off(driver, err);
}

/* If BUSY came loose, the refresh only seemed to end, and the chip has ignored the power-off. */
static int conclude(struct driver *driver, enum refresh kind, struct error *err)
{
	int seen = try_to_conclude(driver, kind, err);

	if (seen != 0)
		return seen < 0 ? -1 : 0;
	if (chip_delay(driver, driver->model->modes[kind].max_duration, err) < 0)
		return -1;
	return try_to_conclude(driver, kind, err) < 0 ? -1 : 0;
}

/* Both planes go out each time, which is right whatever the chip or a sleep did to them. */
static int refresh(struct driver *driver, const struct update *update, struct rect area,
		   struct error *err)
{
	bool red = driver->model->palette == PALETTE_RED;

	if (epaper_send_plane(driver, WRITE_OLD, red ? update->frame : update->shown, area,
			      PLANE_WHITE, err) < 0 ||
	    epaper_send_plane(driver, WRITE_NEW, update->frame, area,
			      red ? PLANE_NOT_RED : PLANE_WHITE, err) < 0 ||
	    chip_send(driver, err, REFRESH) < 0 ||
	    epaper_wait_refresh(driver, update->kind, err) < 0)
		return -1;
	return conclude(driver, update->kind, err);
}

/* The datasheet wants a window's last byte and last row beyond its first. */
static struct rect widen(struct rect area, struct rect whole)
{
	area.w = MAX(area.w, LEAST_WINDOW_WIDTH);
	area.h = MAX(area.h, LEAST_WINDOW_HEIGHT);
	area.x = MIN(area.x, whole.w - area.w);
	area.y = MIN(area.y, whole.h - area.h);
	return area;
}

static int show_partial(struct driver *driver, const struct update *update, struct error *err)
{
	const struct damage_rules rules = { 8, 1, 1, 0 };
	const struct damage damage = damage_find(update->frame, update->shown, &rules);

	if (!damage.count)
		return 0;

	struct rect area = widen(damage_bounds(&damage), epaper_whole(driver));
	int bottom = area.y + area.h - 1;
	if (prepare(driver, REFRESH_PARTIAL, err) < 0 || chip_send(driver, err, PARTIAL_IN) < 0 ||
	    chip_send(driver, err, PARTIAL_WINDOW, area.x, area.x + area.w - 1, high_byte(area.y),
		      low_byte(area.y), high_byte(bottom), low_byte(bottom), SCAN_ALL_GATES) < 0)
		return -1;
	return refresh(driver, update, area, err);
}

static int show(struct driver *driver, const struct update *update, struct error *err)
{
	if (update->kind == REFRESH_PARTIAL)
		return show_partial(driver, update, err);
	if (prepare(driver, update->kind, err) < 0)
		return -1;
	return refresh(driver, update, epaper_whole(driver), err);
}

static int deep_sleep(struct driver *driver, struct error *err)
{
	return chip_send(driver, err, DEEP_SLEEP, SLEEP_CHECK_CODE);
}

static int read_temperature(struct driver *driver, double *ret_celsius, struct error *err)
{
	uint8_t reading = 0;

	if (chip_send(driver, err, READ_TEMPERATURE) < 0 ||
	    epaper_wait_short(driver, "temperature reading", WORST_SENSING, err) < 0 ||
	    bus_read(driver->bus, &reading, 1, err) < 0)
		return -1;
	*ret_celsius = (int8_t)reading;
	return 0;
}

const struct chip_ops uc8151_ops = {
	.after_reset = epaper_after_reset,
	.start = start,
	.show = show,
	.sleep = deep_sleep,
	.busy_level = false,
	.table_size = table_size,
	.needs_busy = needs_busy,
	.probe_busy = probe_busy,
	.read_temperature = read_temperature,
};
