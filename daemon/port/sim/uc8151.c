/* SPDX-License-Identifier: MIT */
/* The UC8151 (IL0373) e-paper controller. */
#include <string.h>

#include "base/rect.h"
#include "port/sim/film.h"

#define RAM_STRIDE 20
#define RAM_ROWS 296
#define LUT_GROUPS 7
#define LUT_GROUP_BYTES 6
#define CHECK_CODE 0xa5
#define CHECK_CODE_AND_SLEEP 0xa7
#define POWER_ON_TIME MSEC(70)
#define POWER_OFF_TIME MSEC(30)
#define SENSOR_TIME MSEC(5)

enum {
	PANEL_SETTING = 0x00,
	POWER_OFF = 0x02,
	POWER_ON = 0x04,
	DEEP_SLEEP = 0x07,
	FIRST_PLANE = 0x10,
	DATA_STOP = 0x11,
	REFRESH = 0x12,
	SECOND_PLANE = 0x13,
	AUTO_SEQUENCE = 0x17,
	LUT_VCOM = 0x20,
	LUT_WHITE_TO_WHITE = 0x21,
	LUT_BLACK_TO_WHITE = 0x22,
	LUT_WHITE_TO_BLACK = 0x23,
	LUT_BLACK_TO_BLACK = 0x24,
	FRAME_RATE = 0x30,
	READ_TEMPERATURE = 0x40,
	DATA_INTERVAL = 0x50,
	RESOLUTION = 0x61,
	READ_REVISION = 0x70,
	READ_STATUS = 0x71,
	READ_VCOM = 0x81,
	WINDOW = 0x90,
	WINDOW_IN = 0x91,
	WINDOW_OUT = 0x92,
};

enum {
	SETTING_RUN = 0x01,
	SETTING_BOOSTER = 0x02,
	SETTING_SHIFT_RIGHT = 0x04,
	SETTING_SCAN_UP = 0x08,
	SETTING_BLACK_WHITE = 0x10,
	SETTING_REGISTER_LUT = 0x20,

	INTERVAL_ONE_IS_WHITE = 0x10,
	INTERVAL_NO_OLD_PLANE = 0x20, /* on three-colour glass: zero is red */
};

struct uc8151 {
	struct chip chip;
	uint8_t planes[2][RAM_ROWS][RAM_STRIDE];
	uint8_t luts[1 + WAVEFORM_TABLES][LUT_GROUPS * LUT_GROUP_BYTES];
	bool windowed;
	struct rect frame, area; /* in pixels of RAM, as the current write or refresh found them */
};

static void reset_registers(struct chip *chip);

static void lose_ram(struct chip *chip)
{
	struct uc8151 *uc = (struct uc8151 *)chip;

	chip_fill_with_junk(chip, (uint8_t *)uc->planes, sizeof(uc->planes));
}

static struct rect find_frame(const struct chip *chip)
{
	static const struct rect presets[] = {
		{ 0, 0, 96, 230 },
		{ 0, 0, 96, 252 },
		{ 0, 0, 128, 296 },
		{ 0, 0, 160, 296 },
	};
	const uint8_t *size = chip->registers[RESOLUTION];

	if (size[0] == 0)
		return presets[chip->registers[PANEL_SETTING][0] >> 6];
	return (struct rect){ 0, 0, size[0] & 0xf8, (size[1] & 1) << 8 | size[2] };
}

/* Finds what writes and refreshes apply to; false after a breach. */
static bool find_area(struct uc8151 *uc)
{
	const uint8_t *window = uc->chip.registers[WINDOW];
	int left = window[0] & 0xf8, right = window[1] | 7;
	int top = (window[2] & 1) << 8 | window[3], bottom = (window[4] & 1) << 8 | window[5];

	uc->area = uc->frame = find_frame(&uc->chip);
	if (uc->frame.w > RAM_STRIDE * 8 || uc->frame.h > RAM_ROWS) {
		chip_breach(&uc->chip, "resolution %dx%d is beyond the RAM", uc->frame.w,
			    uc->frame.h);
		return false;
	}
	if (!uc->windowed)
		return true;
	if (right >= uc->frame.w || bottom >= uc->frame.h || right < left || bottom < top) {
		chip_breach(&uc->chip, "window x %d..%d, y %d..%d lies outside the frame", left,
			    right, top, bottom);
		return false;
	}
	if (right / 8 == left / 8 || bottom == top)
		chip_breach(&uc->chip, "window x %d..%d, y %d..%d is under 16x2", left, right, top,
			    bottom);
	uc->area = (struct rect){ left, top, right - left + 1, bottom - top + 1 };
	return true;
}

static void begin_plane(struct chip *chip)
{
	if (!find_area((struct uc8151 *)chip))
		chip->current = NULL;
}

static void write_plane(struct chip *chip, const uint8_t *bytes, size_t count)
{
	struct uc8151 *uc = (struct uc8151 *)chip;
	size_t row_bytes = uc->area.w / 8;
	int plane = chip->current->code == SECOND_PLANE;

	chip->state.pixel_bytes += count;
	for (size_t i = 0, at = chip->n_data; i < count; i++, at++) {
		if (at >= row_bytes * uc->area.h) {
			chip_breach(chip, "more data than the %dx%d window holds", uc->area.w,
				    uc->area.h);
			chip->current = NULL;
			return;
		}
		uc->planes[plane][uc->area.y + at / row_bytes][uc->area.x / 8 + at % row_bytes] =
			bytes[i];
	}
}

static void write_lut(struct chip *chip, const uint8_t *bytes, size_t count)
{
	struct uc8151 *uc = (struct uc8151 *)chip;

	for (size_t i = 0; i < count && chip->n_data + i < sizeof(uc->luts[0]); i++)
		uc->luts[chip->current->code - LUT_VCOM][chip->n_data + i] = bytes[i];
}

static uint64_t frame_time(const struct chip *chip)
{
	/* Two dividers of three bits each; only a multiplier of 7 has published rates. */
	static const unsigned rates[] = { 50, 200, 100, 67, 50, 40, 33, 29 };

	return USEC_PER_SEC / rates[chip->registers[FRAME_RATE][0] & 7];
}

static struct waveform waveform_from_luts(const struct uc8151 *uc)
{
	static const uint8_t codes[WAVEFORM_TABLES] = { LUT_BLACK_TO_BLACK, LUT_BLACK_TO_WHITE,
							LUT_WHITE_TO_BLACK, LUT_WHITE_TO_WHITE };
	static const enum push levels[] = { PUSH_NONE, PUSH_TO_BLACK, PUSH_TO_WHITE, PUSH_NONE };
	struct table_run runs[WAVEFORM_TABLES] = { 0 };
	uint64_t frame = frame_time(&uc->chip);

	for (int table = 0; table < WAVEFORM_TABLES; table++) {
		const uint8_t *group = uc->luts[codes[table] - LUT_VCOM];

		table_run_push(&runs[table], PUSH_NONE, 2 * frame);
		for (int n = 0; n < LUT_GROUPS; n++, group += LUT_GROUP_BYTES) {
			for (int step = 0; step < 4 * group[5]; step++) {
				int phase = step % 4;

				table_run_push(&runs[table],
					       levels[group[0] >> (6 - 2 * phase) & 3],
					       group[1 + phase] * frame);
			}
		}
	}
	return waveform_from_runs(uc->chip.model, runs);
}

static int table_at(const struct chip *chip, int x, int y)
{
	const struct uc8151 *uc = (const struct uc8151 *)chip;
	uint8_t setting = chip->registers[PANEL_SETTING][0];
	uint8_t interval = chip->registers[DATA_INTERVAL][0];

	if (!(setting & SETTING_SHIFT_RIGHT))
		x = uc->frame.w - 1 - x;
	if (!(setting & SETTING_SCAN_UP))
		y = uc->frame.h - 1 - y;
	if (rect_is_empty(rect_intersect(uc->area, (struct rect){ x, y, 1, 1 })))
		return TABLE_NONE;

	bool first = uc->planes[0][y][x / 8] & 0x80 >> x % 8;
	bool second = uc->planes[1][y][x / 8] & 0x80 >> x % 8;
	bool white = interval & INTERVAL_ONE_IS_WHITE, other = interval & INTERVAL_NO_OLD_PLANE;

	if (!(setting & SETTING_BLACK_WHITE))
		return (first == white) * TABLE_NEW_WHITE + (second != other) * TABLE_SECOND_PLANE;
	if (other)
		first = !second;
	return (second == white) * TABLE_NEW_WHITE + (first == white) * TABLE_SECOND_PLANE;
}

static bool can_refresh(struct uc8151 *uc)
{
	struct chip *chip = &uc->chip;
	const struct model *model = chip->model;
	uint8_t setting = chip->registers[PANEL_SETTING][0];
	bool three_colours = !(setting & SETTING_BLACK_WHITE);

	if (!chip->state.high_voltage || !(setting & SETTING_BOOSTER)) {
		chip_breach(chip, "refresh with the power off");
		return false;
	}
	if (!find_area(uc))
		return false;
	if (three_colours != (model->palette == PALETTE_RED))
		chip_breach(chip, "command 00 selects a colour mode that this glass lacks");
	if (uc->frame.w != (model->width + 7) / 8 * 8 || uc->frame.h != model->height)
		chip_breach(chip, "resolution %dx%d on glass of %dx%d", uc->frame.w, uc->frame.h,
			    model->width, model->height);
	return true;
}

static void refresh(struct chip *chip)
{
	struct uc8151 *uc = (struct uc8151 *)chip;
	uint8_t setting = chip->registers[PANEL_SETTING][0];
	struct waveform waveform = waveform_from_otp(chip->model, REFRESH_FULL);

	if (!can_refresh(uc))
		return;
	if (setting & SETTING_REGISTER_LUT)
		waveform = waveform_from_luts(uc);
	else
		memset(uc->luts, 0, sizeof(uc->luts)); /* the OTP's waveform takes their place */
	chip_work(chip, waveform.duration);
	if (waveform.kind == REFRESH_NONE) {
		chip_breach(chip, "refresh with register tables that move no pixel");
		return;
	}
	if (chip->registers[DATA_INTERVAL][0] & INTERVAL_NO_OLD_PLANE)
		waveform.trusts_old_plane = false;
	film_refresh(chip, &waveform, table_at);

	if (!(setting & SETTING_BLACK_WHITE))
		return;
	for (int y = uc->area.y; y < uc->area.y + uc->area.h; y++)
		planes_after_refresh(chip->settings->sim.planes, &uc->planes[0][y][uc->area.x / 8],
				     &uc->planes[1][y][uc->area.x / 8], uc->area.w / 8);
}

static void set_panel(struct chip *chip)
{
	if (!(chip->registers[PANEL_SETTING][0] & SETTING_RUN))
		reset_registers(chip);
}

static void switch_power(struct chip *chip)
{
	chip->state.high_voltage = chip->current->code == POWER_ON;
	chip_work(chip, chip->state.high_voltage ? POWER_ON_TIME : POWER_OFF_TIME);
}

static void deep_sleep(struct chip *chip)
{
	if (chip->registers[DEEP_SLEEP][0] != CHECK_CODE) {
		chip_breach(chip, "deep sleep without its check code A5");
		return;
	}
	if (chip->state.high_voltage)
		chip_breach(chip, "deep sleep under high voltage");
	chip->state.high_voltage = false;
	chip->state.asleep = true;
}

static void run_auto_sequence(struct chip *chip)
{
	uint8_t check = chip->registers[AUTO_SEQUENCE][0];

	if (check != CHECK_CODE && check != CHECK_CODE_AND_SLEEP) {
		chip_breach(chip, "command 17 without its check code");
		return;
	}
	chip->state.high_voltage = true;
	refresh(chip);
	chip->busy_until += POWER_ON_TIME + POWER_OFF_TIME;
	chip->state.high_voltage = false;
	chip->state.asleep = check == CHECK_CODE_AND_SLEEP;
}

static void stop_data(struct chip *chip)
{
	chip_breach(chip, "command 11 can start a refresh by itself");
}

static void measure(struct chip *chip)
{
	chip_work(chip, SENSOR_TIME);
}

static void switch_window(struct chip *chip)
{
	((struct uc8151 *)chip)->windowed = chip->current->code == WINDOW_IN;
}

static const struct chip_command commands[] = {
	{ PANEL_SETTING, .parameters = 1, .after_reset = { 0x0f }, .run = set_panel },
	{ 0x01, .parameters = 4 }, /* voltages */
	{ POWER_OFF, .run = switch_power },
	{ 0x03, .parameters = 1 }, /* power-off sequence */
	{ POWER_ON, .run = switch_power },
	{ 0x06, .parameters = 3 }, /* booster soft start */
	{ DEEP_SLEEP, .parameters = 1, .run = deep_sleep },
	{ FIRST_PLANE, .run = begin_plane, .stream = write_plane },
	{ DATA_STOP, .run = stop_data },
	{ REFRESH, .run = refresh },
	{ SECOND_PLANE, .run = begin_plane, .stream = write_plane },
	{ AUTO_SEQUENCE, .parameters = 1, .run = run_auto_sequence },
	{ LUT_VCOM, .parameters = 42, .stream = write_lut },
	{ LUT_WHITE_TO_WHITE, .parameters = 42, .stream = write_lut },
	{ LUT_BLACK_TO_WHITE, .parameters = 42, .stream = write_lut },
	{ LUT_WHITE_TO_BLACK, .parameters = 42, .stream = write_lut },
	{ LUT_BLACK_TO_BLACK, .parameters = 42, .stream = write_lut },
	{ 0x2a, .parameters = 2 }, /* table options */
	{ FRAME_RATE, .parameters = 1, .after_reset = { 0x3c } },
	{ READ_TEMPERATURE, .run = measure },
	{ 0x41, .parameters = 1 }, /* sensor choice */
	{ DATA_INTERVAL, .parameters = 1, .after_reset = { 0xd7 } },
	{ 0x60, .parameters = 1 }, /* gate and source gap */
	{ RESOLUTION, .parameters = 3 },
	{ 0x65, .parameters = 3 }, /* first gate and source */
	{ READ_REVISION, .parameters = 0 },
	{ READ_STATUS, .parameters = 0 },
	{ READ_VCOM, .parameters = 0 },
	{ 0x82, .parameters = 1 }, /* VCOM level */
	{ WINDOW, .parameters = 7 },
	{ WINDOW_IN, .run = switch_window },
	{ WINDOW_OUT, .run = switch_window },
	{ 0xa0, .run = chip_program_otp },
	{ 0xa1, .run = chip_program_otp },
	{ 0xe0, .parameters = 1 }, /* cascade */
	{ 0xe3, .parameters = 1 }, /* power saving */
	{ 0xe4, .parameters = 1 }, /* low-voltage level */
	{ 0xe5, .parameters = 1 }, /* forced temperature */
};

static void reset_registers(struct chip *chip)
{
	struct uc8151 *uc = (struct uc8151 *)chip;

	chip_reset_registers(chip, commands, G_N_ELEMENTS(commands));
	memset(uc->luts, 0, sizeof(uc->luts));
	uc->windowed = false;
	chip->state.high_voltage = false;
}

static void reset(struct chip *chip)
{
	reset_registers(chip);
	lose_ram(chip);
}

static void take_command(struct chip *chip, uint8_t code)
{
	size_t count = G_N_ELEMENTS(commands);
	bool only_reads = code == READ_REVISION || code == READ_STATUS || code == READ_VCOM;

	chip_begin_command(chip, only_reads ? chip_find_command(commands, count, code)
					    : chip_admit_command(chip, commands, count, code));
}

static int answer(struct chip *chip, size_t index)
{
	if (chip->current->code == READ_STATUS)
		return !chip_is_working(chip);
	if (chip->current->code != READ_TEMPERATURE || chip_is_working(chip))
		return -1;
	return index == 0 ? chip->settings->sim.temperature & 0xff : 0;
}

struct chip *uc8151_new(const struct panel_settings *settings)
{
	static const struct chip_ops ops = {
		.reset = reset,
		.lose_ram = lose_ram,
		.command = take_command,
		.data = chip_take_parameters,
		.read = answer,
		.render = film_render,
	};
	struct uc8151 *uc = g_new0(struct uc8151, 1);

	uc->chip.ops = &ops;
	uc->chip.film = film_new(settings->model);
	uc->chip.reset_pulse = 50;
	uc->chip.reset_recovery = MSEC(1);
	uc->chip.read_hz = 6600000;
	return &uc->chip;
}
