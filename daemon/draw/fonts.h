/* SPDX-License-Identifier: MIT */
/* The installed fonts. Each thread has Pango objects of its own. */
#pragma once

#include <pango/pango.h>
#include <stdbool.h>

struct font {
	const char *family; /* one, or several with commas between; NULL for the default */
	int size, weight;
	bool italic, smooth;
};

/* Takes in fonts that were installed or removed since this thread last looked; false if none. */
bool fonts_catch_up(void);

/* A layout that sets all its text on one line. */
PangoLayout *font_new_layout(const struct font *font);
