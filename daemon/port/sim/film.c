/* SPDX-License-Identifier: MIT */
#include "port/sim/film.h"

#include <stdlib.h>
#include <string.h>

#include "base/color.h"

/*
 * The drive that takes a pixel from one colour to the other. Published partial waveforms push
 * changed pixels for 160 ms or more and unchanged ones for 100 ms or less; half of this parts them.
 */
#define FULL_SWING 240000
#define GREY_STEP (FULL_SWING / 10)

#define INK_KEPT 0xff

static const uint32_t ink_colors[] = {
	[INK_BLACK] = COLOR_BLACK,
	[INK_DARK_GREY] = COLOR_DARK_GREY,
	[INK_LIGHT_GREY] = COLOR_LIGHT_GREY,
	[INK_WHITE] = COLOR_WHITE,
	[INK_RED] = COLOR_RED,
};

static size_t count_pixels(const struct model *model)
{
	return (size_t)model->width * model->height;
}

void table_run_push(struct table_run *run, enum push push, uint64_t duration)
{
	int64_t step = push == PUSH_TO_WHITE ? (int64_t)duration : -(int64_t)duration;

	run->duration += duration;
	if (push == PUSH_NONE)
		return;
	run->black_moved = CLAMP(run->black_moved + step, 0, FULL_SWING);
	run->white_moved = CLAMP(run->white_moved - step, 0, FULL_SWING);
	run->black_turned |= run->black_moved > FULL_SWING / 2;
	run->white_turned |= run->white_moved > FULL_SWING / 2;
}

/* True if the tables end at four different levels, whatever the pixels held before. */
static bool rank_greys(const struct table_run runs[WAVEFORM_TABLES], uint8_t inks[WAVEFORM_TABLES])
{
	for (int i = 0; i < WAVEFORM_TABLES; i++) {
		if (FULL_SWING - runs[i].white_moved - runs[i].black_moved > GREY_STEP)
			return false;
		inks[i] = INK_BLACK;
		for (int other = 0; other < WAVEFORM_TABLES; other++) {
			int64_t lighter_by = runs[i].black_moved - runs[other].black_moved;

			if (other != i && llabs(lighter_by) < GREY_STEP)
				return false;
			inks[i] += lighter_by > 0;
		}
	}
	return true;
}

struct waveform waveform_from_runs(const struct model *model,
				   const struct table_run runs[WAVEFORM_TABLES])
{
	struct waveform waveform = { .kind = REFRESH_GREY };

	for (int i = 0; i < WAVEFORM_TABLES; i++)
		waveform.duration = MAX(waveform.duration, runs[i].duration);
	if (rank_greys(runs, waveform.inks))
		return waveform;

	for (int i = 0; i < WAVEFORM_TABLES; i++)
		waveform.inks[i] = runs[i].black_moved > FULL_SWING / 2	  ? INK_WHITE
				   : runs[i].white_moved > FULL_SWING / 2 ? INK_BLACK
									  : INK_KEPT;

	bool moves_pixels = waveform.inks[TABLE_NEW_WHITE] == INK_WHITE &&
			    waveform.inks[TABLE_SECOND_PLANE] == INK_BLACK;
	bool flashes =
		runs[0].black_turned || runs[TABLE_SECOND_PLANE | TABLE_NEW_WHITE].white_turned;

	if (!moves_pixels)
		waveform.kind = REFRESH_NONE;
	else if (flashes)
		waveform.kind = model->duration[REFRESH_FAST] ? REFRESH_FAST : REFRESH_FULL;
	else
		waveform.kind = REFRESH_PARTIAL;
	waveform.trusts_old_plane = !flashes;
	return waveform;
}

struct waveform waveform_from_otp(const struct model *model, enum refresh kind)
{
	struct waveform waveform = {
		.kind = model->duration[kind] ? kind : REFRESH_NONE,
		.inks = { INK_BLACK, INK_WHITE, INK_BLACK, INK_WHITE },
		.duration = model->duration[kind],
	};

	if (model->palette == PALETTE_RED) {
		waveform.inks[TABLE_SECOND_PLANE] = INK_RED;
		waveform.inks[TABLE_SECOND_PLANE | TABLE_NEW_WHITE] = INK_RED;
	} else if (kind == REFRESH_PARTIAL) {
		waveform.inks[0] = INK_KEPT;
		waveform.inks[TABLE_SECOND_PLANE | TABLE_NEW_WHITE] = INK_KEPT;
		waveform.trusts_old_plane = true;
	}
	return waveform;
}

struct film *film_new(const struct model *model)
{
	struct film *film = g_malloc0(sizeof(*film) + count_pixels(model));

	memset(film->inks, INK_WHITE, count_pixels(model));
	return film;
}

void film_load(struct film *film, const struct model *model, const uint8_t *rgb)
{
	for (size_t i = 0; i < count_pixels(model); i++, rgb += 3)
		film->inks[i] = rgb[0] > rgb[1] ? INK_RED : rgb[1] / 64;
	film->known = true;
}

void film_render(const struct chip *chip, uint8_t *rgb)
{
	for (size_t i = 0; i < count_pixels(chip->model); i++)
		put_rgb(rgb + 3 * i, ink_colors[chip->film->inks[i]]);
}

void film_refresh(struct chip *chip, const struct waveform *waveform,
		  int (*table_at)(const struct chip *chip, int x, int y))
{
	struct film *film = chip->film;
	uint8_t *ink = film->inks;
	size_t driven = 0, mistaken = 0;

	for (int y = 0; y < chip->model->height; y++) {
		for (int x = 0; x < chip->model->width; x++, ink++) {
			int table = table_at(chip, x, y);

			if (table == TABLE_NONE)
				continue;

			uint8_t old_ink = table & TABLE_SECOND_PLANE ? INK_WHITE : INK_BLACK;

			/* Nobody knows better than the host what unknown glass holds. */
			if (!film->known)
				*ink = old_ink;
			driven++;
			mistaken += *ink != old_ink;
			if (waveform->inks[table] != INK_KEPT)
				*ink = waveform->inks[table];
		}
	}
	if (waveform->trusts_old_plane && mistaken > 0)
		chip_breach(
			chip,
			"partial refresh, but the old plane differs from the glass in %zu pixels",
			mistaken);
	film->known |= driven == count_pixels(chip->model);
	chip->state.refreshes[waveform->kind]++;
}

void film_smear(struct chip *chip)
{
	for (size_t i = 0; i < count_pixels(chip->model); i++)
		chip->film->inks[i] =
			chip->film->inks[i] == INK_WHITE ? INK_LIGHT_GREY : INK_DARK_GREY;
	chip->film->known = true;
}

void planes_after_refresh(enum sim_planes behaviour, uint8_t *old_plane, uint8_t *new_plane,
			  size_t count)
{
	for (size_t i = 0; i < count && behaviour != SIM_PLANES_KEEP; i++) {
		uint8_t was_old = old_plane[i];

		old_plane[i] = new_plane[i];
		if (behaviour == SIM_PLANES_SWAP)
			new_plane[i] = was_old;
	}
}
