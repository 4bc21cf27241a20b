/* SPDX-License-Identifier: MIT */
/*
 * Splits settings, model and wiring files into sections and entries, however an editor saved
 * them. What the keys mean is left to keys.h. Every failure here is ERROR_SETTINGS.
 */
#pragma once

#include <stddef.h>

#include "base/error.h"

struct ini_place {
	char *file;
	unsigned line;
};

struct ini_entry {
	struct ini_place place;
	char *key;   /* in lower case, with '-' for '_' */
	char *value; /* without its quotes and its comment; may be empty */
};

/* "[kind name]". Entries above a file's first heading make a section whose kind is "". */
struct ini_section {
	struct ini_place place;
	char *kind;	    /* in lower case */
	char *name;	    /* "" if there is none */
	GPtrArray *entries; /* of struct ini_entry */
};

/* Both return an array of struct ini_section. `file` only labels the messages. */
GPtrArray *ini_parse(const char *file, const void *bytes, size_t length, struct error *err);
GPtrArray *ini_load(const char *path, struct error *err);

/* The paths of the folder's *.conf files in name order; none if the folder is absent. */
GPtrArray *ini_list_folder(const char *folder, struct error *err);

/* The first entry with this key, or NULL. */
const struct ini_entry *ini_find(const struct ini_section *section, const char *key);

/* Where `key` is set, or else where the section starts. */
const struct ini_place *ini_place_of(const struct ini_section *section, const char *key);

/* Sets a message, or marks the one in `err`, with "FILE:LINE: " in front. Both return -1. */
int ini_fail(const struct ini_place *place, struct error *err, const char *format, ...)
	G_GNUC_PRINTF(3, 4);
int ini_blame(const struct ini_place *place, struct error *err);
