/* SPDX-License-Identifier: MIT */
/* Strict JSON on top of cJSON, which by itself accepts or misreads much that is not JSON. */
#pragma once

#include <cJSON.h>
#include <stddef.h>

#include "proto/codes.h"

struct json_problem {
	enum error_code code; /* ERROR_PARSE, or ERROR_LIMIT */
	size_t offset;	      /* in bytes from the start of the text */
	char cause[160];
};

/*
 * Parses exactly one value. Refuses bad UTF-8, \u0000, raw control characters, malformed or
 * infinite numbers, repeated keys, trailing text, and nesting or size beyond proto/limits.h.
 */
cJSON *json_parse(const char *text, size_t length, struct json_problem *ret_problem);
