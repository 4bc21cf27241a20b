/* SPDX-License-Identifier: MIT */
/* Holds what a model file says against what its controller can do. */
#pragma once

#include "config/ini.h"
#include "config/model.h"

/* For the keys at the top of the file. */
int model_check(const struct model *model, const struct ini_section *section, struct error *err);

/* For the section of one kind of refresh. */
int model_check_mode(const struct model *model, enum refresh kind,
		     const struct ini_section *section, struct error *err);

/* The highest contrast that keeps the drive within `max-voltage`; negative if there is none. */
int model_safe_contrast(const struct model *model);
