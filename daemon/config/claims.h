/* SPDX-License-Identifier: MIT */
/* Refuses lines, devices and files that are claimed twice, by one panel or by two. */
#pragma once

#include "config/ini.h"
#include "config/settings.h"

struct claims;

struct claims *claims_new(void);
void claims_free(struct claims *claims);

/* Adds what the panel needs for itself; fails if it is taken. */
int claims_add_panel(struct claims *claims, const struct panel_settings *panel,
		     const struct ini_section *section, struct error *err);
