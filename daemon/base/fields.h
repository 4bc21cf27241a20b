/* SPDX-License-Identifier: MIT */
/*
 * Reads the fields of a JSON object. The first mistake sticks and later reads give their
 * fallback, so a caller reads every field it knows and checks once, with fields_finish().
 * A field that is null counts as left out.
 */
#pragma once

#include <cJSON.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

#define FIELDS_MAX 32

struct fields {
	const cJSON *object; /* NULL stands for an empty one */
	struct error *err;
	bool failed;
	size_t n_known;
	const char *known[FIELDS_MAX + 1];
};

void fields_init(struct fields *f, const cJSON *object, struct error *err);

/* Returns -1 after any mistake. A field that nobody asked for is the first to be blamed. */
int fields_finish(struct fields *f);

/* Records a mistake in the field `name`, unless there is one already. */
void fields_fail(struct fields *f, enum error_code code, const char *name, const char *format, ...)
	G_GNUC_PRINTF(4, 5);

/* The raw value, or NULL. */
const cJSON *fields_get(struct fields *f, const char *name);
void fields_require(struct fields *f, const char *name);

bool fields_bool(struct fields *f, const char *name, bool fallback);
int fields_int(struct fields *f, const char *name, int min, int max, int fallback);
double fields_number(struct fields *f, const char *name, double min, double max, double fallback);
const char *fields_string(struct fields *f, const char *name, const char *fallback);

/* The index of the value among the NULL-terminated `words`, in any letter case. */
int fields_word(struct fields *f, const char *name, const char *const *words, int fallback);

/* Microseconds, from a number of seconds or a string such as "500ms". */
uint64_t fields_duration(struct fields *f, const char *name, uint64_t fallback);

/* An array of at most `max_items`, or NULL. */
const cJSON *fields_array(struct fields *f, const char *name, int max_items);
