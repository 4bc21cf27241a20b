/* SPDX-License-Identifier: MIT */
/* Makes one panel's settings: the model's defaults, then a preset, then the section's keys. */
#pragma once

#include "config/ini.h"
#include "config/presets.h"
#include "config/settings.h"

struct panel_settings *panel_settings_read(const struct ini_section *section,
					   const struct catalog *catalog,
					   const struct presets *presets, struct error *err);

/* A simulated panel with every default. Takes over the reference to `model`. */
struct panel_settings *panel_settings_simulate(const char *name, struct model *model);
