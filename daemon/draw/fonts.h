/* SPDX-License-Identifier: MIT */
/* The installed fonts. Each thread has Pango objects of its own. */
#pragma once

#include <pango/pango.h>
#include <stdbool.h>

#include "base/error.h"

struct font {
	const char *family; /* one, or several with commas between; NULL for the default */
	int size, weight;
	bool italic, smooth;
};

/* Fails if a family is not installed, where Pango would take another without a word. */
int font_check(const char *family, struct error *err);

/* A layout that sets all its text on one line. */
PangoLayout *font_new_layout(const struct font *font);
