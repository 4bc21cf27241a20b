/* SPDX-License-Identifier: MIT */
#include "config/care.h"

#define CARE(name, type, field) KEY(name, type, struct care, field)

const struct key care_keys[] = {
	{ CARE("full-every", KEY_INT, full_every), .max = 1000000 },
	{ CARE("min-interval", KEY_DURATION, min_interval) },
	{ CARE("burst", KEY_INT, burst), .max = 1000000 },
	{ CARE("sleep-after", KEY_DURATION, sleep_after) },
	{ CARE("refresh-every", KEY_DURATION, refresh_every) },
	{ CARE("dim-after", KEY_DURATION, dim_after) },
	{ CARE("dim-brightness", KEY_INT, dim_brightness), .max = 100 },
	{ CARE("blank-after", KEY_DURATION, blank_after) },
	{ CARE("shift-every", KEY_DURATION, shift_every) },
	{ CARE("temperature-min", KEY_INT, temperature_min), .min = -100, .max = 150 },
	{ CARE("temperature-max", KEY_INT, temperature_max), .min = -100, .max = 150 },
	{ 0 },
};

int care_check(const struct care *care, const struct ini_section *section, struct error *err)
{
	const char *key =
		ini_find(section, "temperature-min") ? "temperature-min" : "temperature-max";

	if (care->temperature_min > care->temperature_max)
		return ini_fail(ini_place_of(section, key), err,
				"temperature-min (%d) is above temperature-max (%d)",
				care->temperature_min, care->temperature_max);
	return 0;
}
