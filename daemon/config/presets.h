/* SPDX-License-Identifier: MIT */
/* Wiring presets: files of wiring keys that a panel can name instead of its device and lines. */
#pragma once

#include "config/settings.h"

struct presets;

/* A file in `user_dir`, which may be absent, replaces a shipped one of the same name. */
struct presets *presets_load(const char *user_dir, struct error *err);
void presets_free(struct presets *presets);

/* An unknown name's message leaves out the place, here and below. */
int presets_check_name(const struct presets *presets, const char *name, struct error *err);

/* Stores the preset's keys. */
int presets_apply(const struct presets *presets, const char *name, struct panel_settings *settings,
		  struct error *err);

/* The name of the preset to suggest for a model that names none, or NULL. */
const char *presets_default_for(const struct presets *presets, const struct model *model);

/* An array for `epdd --list-models`. */
cJSON *presets_describe(const struct presets *presets);
