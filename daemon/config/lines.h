/* SPDX-License-Identifier: MIT */
/* Matches the wiring that was written down against what the module and its interface need. */
#pragma once

#include "config/ini.h"
#include "config/settings.h"

/*
 * Sets `simulated`, `wired` and the backlight's `present`, and drops what goes unused. What a
 * preset offers in excess is dropped in silence; what `section` itself gives in excess is refused.
 */
int lines_resolve(struct panel_settings *settings, const struct ini_section *section,
		  struct error *err);

/* The same for a simulated panel, which has every line that it needs. */
void lines_simulate(struct panel_settings *settings);

/* Where a wiring key got its value: its own line, the `data` list or the choice of a preset. */
const struct ini_place *lines_place_of(const struct ini_section *section, const char *key);
