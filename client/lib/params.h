/* SPDX-License-Identifier: MIT */
/* Writes the fields of a request. A failure spoils the request, so that callers need not check. */
#pragma once

#include "client/lib/request.h"

/* An object or an array within a request. Either member may be NULL after a failure. */
struct place {
	struct epd_request *request;
	cJSON *json;
};

struct place in_request(struct epd_request *request);
struct place in_op(struct epd_op *op);

/* The array or object under `key`, which is made if it is not there. */
struct place in_array(struct place parent, const char *key);
struct place in_object(struct place parent, const char *key);

/*
 * Takes `value` and returns it, or NULL. It replaces what stood under `key`, which is not copied.
 * In an array the key is only for messages, and the value is appended.
 */
cJSON *put(struct place place, const char *key, cJSON *value);

void put_bool(struct place place, const char *key, bool value);
void put_int(struct place place, const char *key, int64_t value);
void put_double(struct place place, const char *key, double value);
void put_word(struct place place, const char *key, const char *const *words, int index);
void put_position(struct place place, int x, int y);
void put_size(struct place place, int w, int h);

/* NULL removes the field. */
void put_string(struct place place, const char *key, const char *value);
void put_required_string(struct place place, const char *key, const char *value);
