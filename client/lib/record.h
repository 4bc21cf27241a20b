/* SPDX-License-Identifier: MIT */
/* A record is a cJSON node under another name, which keeps cJSON out of the public header. */
#pragma once

#include <cJSON.h>
#include <epdclient.h>

#include "proto/json.h"

static inline const struct epd_record *as_record(const cJSON *json)
{
	return (const struct epd_record *)json;
}

/* cJSON's numbers follow the caller's locale; through these they do not. */
char *json_print_in_c_locale(const cJSON *json); /* to cJSON_free() */
cJSON *json_parse_in_c_locale(const char *text, size_t length, struct json_problem *ret_problem);
