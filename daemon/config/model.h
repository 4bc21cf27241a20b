/* SPDX-License-Identifier: MIT */
/* A module as its data file describes it. */
#pragma once

#include <cJSON.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"
#include "base/frame.h"
#include "base/refresh.h"
#include "base/wires.h"

enum controller {
	CONTROLLER_UC8151,
	CONTROLLER_SSD1680,
	CONTROLLER_SSD1681,
	CONTROLLER_SSD1683,
	CONTROLLER_ST7565R,
	CONTROLLER_ST7567,
	CONTROLLER_UC1701,
	CONTROLLER_CO5300,
	CONTROLLER_SH8601,
	CONTROLLER_ST7789,
	CONTROLLER_ILI9341,
};

enum glass {
	GLASS_EPAPER,
	GLASS_LCD,
	GLASS_OLED,
};

/* Indexed by the enums; each ends in NULL. */
extern const char *const controller_names[];
extern const char *const glass_names[];

/* How a panel is looked after. The model gives defaults and the settings override them. */
struct care {
	/* A zero turns the rule off. */
	uint64_t min_interval;	/* between refreshes, once the burst is spent */
	uint64_t sleep_after;	/* idle time before deep sleep */
	uint64_t refresh_every; /* an idle panel gets its picture again, in full */
	uint64_t dim_after, blank_after, shift_every;

	unsigned full_every; /* partial refreshes between full ones; 0 allows none */
	unsigned burst;
	unsigned dim_brightness; /* percent of the set brightness */
	int temperature_min, temperature_max;
};

struct model {
	char *name;
	char *title;
	char **aliases;
	char *evidence;

	enum controller controller;
	enum glass glass;
	int width, height;	/* at rotation 0 */
	int x_offset, y_offset; /* the RAM pixel behind the glass's top left corner */
	enum palette palette;
	uint32_t paper, ink;

	enum interface interface; /* the default */
	unsigned interfaces;	  /* a bit for each that the module has */
	uint32_t speed_hz, max_speed_hz;
	unsigned spi_mode;
	uint64_t reset_pulse, busy_timeout;

	/* How long each kind of refresh typically takes on e-paper; 0 if the glass lacks it. */
	uint64_t duration[REFRESH_COUNT];
	bool fast_by_default;

	int contrast, contrast_min, contrast_max; /* all 0 without a contrast register */
	struct care care;
	unsigned rated_refreshes; /* 0 if the maker gives none */
};

/* All the models that are installed, and the user's own. */
struct catalog;

/* A file in `user_dir`, which may be NULL or absent, replaces a shipped one of the same name. */
struct catalog *catalog_load(const char *user_dir, struct error *err);
void catalog_free(struct catalog *catalog);

/* By name or alias, in any letter case. Returns a new reference. */
struct model *catalog_find(const struct catalog *catalog, const char *name, struct error *err);

/* An array for `epdd --list-models`. */
cJSON *catalog_describe(const struct catalog *catalog);

struct model *model_ref(struct model *model);
void model_unref(struct model *model);

/* True if the two would drive a panel alike. */
bool model_equal(const struct model *a, const struct model *b);
