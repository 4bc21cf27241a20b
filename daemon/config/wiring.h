/* SPDX-License-Identifier: MIT */
/* The keys that say how a panel is connected, which presets and settings share. */
#pragma once

#include "config/keys.h"
#include "config/settings.h"

/* Stands in `lines` for a line that is said not to be connected, until lines_resolve(). */
#define LINE_NONE "none"

/* What `device` holds for a simulated panel, until lines_resolve(). */
#define DEVICE_SIM "sim"

/* For a struct panel_settings. */
extern const struct key wiring_keys[];

bool wiring_equal(const struct panel_settings *a, const struct panel_settings *b);
void wiring_clear(struct panel_settings *settings);

/* False for a line's name. */
bool line_is_offset(const char *line);
