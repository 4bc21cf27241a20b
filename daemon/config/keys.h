/* SPDX-License-Identifier: MIT */
/* Fills a struct from a section, by a table that says what each key holds and where it goes. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "config/ini.h"

/* Each with the type of its field. */
enum key_type {
	KEY_TEXT,     /* char *, which replaces and frees what was there */
	KEY_LIST,     /* char **, likewise: items parted by commas or spaces */
	KEY_BOOL,     /* bool */
	KEY_INT,      /* int or unsigned, from min to max; decimal or 0x */
	KEY_NUMBER,   /* double, from min to max */
	KEY_HERTZ,    /* uint32_t, from "4000000" or "4 MHz" */
	KEY_DURATION, /* uint64_t, from min to max microseconds; a max of 0 is no limit */
	KEY_COLOR,    /* uint32_t, opaque */
	KEY_WORD,     /* int or an enum: the index among `words` */
	KEY_WORDS,    /* unsigned: a bit for each of `words` in a list */
	KEY_CUSTOM,   /* whatever `parse` takes */
};

/* A table of these ends with an empty one. */
struct key {
	const char *name;
	size_t offset;
	double min, max;
	const char *const *words;
	/* Its message leaves out the place and the key. */
	int (*parse)(const char *text, void *field, struct error *err);
	const char *mistaken_for; /* a list of what other software calls it, for the suggestion */
	enum key_type type;
	bool required;
	bool repeats; /* may stand on several lines, which are parsed in order */
};

/* Starts a row: { KEY("width", KEY_INT, struct model, width), .min = 1, .max = 4096 } */
#define KEY(key_name, key_type, holder, field)                                                     \
	.name = (key_name), .type = (key_type), .offset = offsetof(holder, field)

struct key_table {
	const struct key *keys;
	void *target; /* NULL if the caller takes the values from the section itself */
};

/*
 * Stores every entry through one of `tables`, which end with an empty one. Fields whose keys are
 * absent keep their values. Refuses unknown, repeated, empty and missing keys.
 */
int keys_read(const struct ini_section *section, const struct key_table *tables, struct error *err);

/* Stores one value in its field of `target`. The message leaves out the place and the key. */
int key_store(const struct key *key, const char *text, void *target, struct error *err);

/* True if two structs agree in every field of the table but the custom ones. */
bool keys_equal(const struct key *keys, const void *a, const void *b);

/* Frees the text and list fields. */
void keys_clear(const struct key *keys, void *target);

/* Parts of the above, for custom parsers. */
int key_parse_int(const char *text, int min, int max, int *ret_value, struct error *err);
int key_parse_word(const char *text, const char *const *words, int *ret_index, struct error *err);
char **key_split_list(const char *text);

/* A copy of a value that is not free text, in which "90;upright" ends at the comment mark. */
char *key_cut_comment(const char *text);
