/* SPDX-License-Identifier: MIT */
/* JSON as people write it by hand, or have a shell script write it. */
#pragma once

#include "client/epdctl/output.h"

struct lenient_json {
	cJSON *value;
	unsigned *object_lines; /* on which each object begins, in the order of the text */
	size_t object_count;
};

/*
 * Takes comments, a comma after the last item, and any letter case in true, false, null and keys,
 * where '-' stands for '_'. Changes `text`. A mistake is reported with `name` and its line.
 */
enum status lenient_json_parse(char *text, const char *name, struct lenient_json *ret_json);
void lenient_json_clear(struct lenient_json *json);
