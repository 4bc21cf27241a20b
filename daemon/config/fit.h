/* SPDX-License-Identifier: MIT */
#pragma once

#include "config/ini.h"
#include "config/settings.h"

/* Refuses settings that ask the module for what it lacks, or for more than it can stand. */
int fit_check(const struct panel_settings *settings, const struct ini_section *section,
	      struct error *err);
