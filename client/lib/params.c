/* SPDX-License-Identifier: MIT */
#include "client/lib/params.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "client/lib/words.h"
#include "proto/utf8.h"

struct place in_request(struct epd_request *request)
{
	return (struct place){ request, request ? request->params : NULL };
}

struct place in_op(struct epd_op *op)
{
	return op ? (struct place){ op->request, op->json } : (struct place){ 0 };
}

static struct place in_child(struct place parent, const char *key, cJSON *(*create)(void))
{
	cJSON *child = cJSON_GetObjectItemCaseSensitive(parent.json, key);

	return (struct place){ parent.request, child ? child : put(parent, key, create()) };
}

struct place in_array(struct place parent, const char *key)
{
	return in_child(parent, key, cJSON_CreateArray);
}

struct place in_object(struct place parent, const char *key)
{
	return in_child(parent, key, cJSON_CreateObject);
}

cJSON *put(struct place place, const char *key, cJSON *value)
{
	if (!place.json || !value) {
		request_spoil(place.request, out_of_memory.code, "%s", out_of_memory.message);
		cJSON_Delete(value);
		return NULL;
	}
	if (cJSON_IsArray(place.json)) {
		cJSON_AddItemToArray(place.json, value);
	} else {
		cJSON_DeleteItemFromObjectCaseSensitive(place.json, key);
		cJSON_AddItemToObjectCS(place.json, key, value);
	}
	return value;
}

void put_bool(struct place place, const char *key, bool value)
{
	put(place, key, cJSON_CreateBool(value));
}

void put_int(struct place place, const char *key, int64_t value)
{
	char digits[sizeof("-9223372036854775808")];

	/* cJSON would print it as a double and then read it back, at several times the cost. */
	snprintf(digits, sizeof(digits), "%" PRId64, value);
	put(place, key, cJSON_CreateRaw(digits));
}

void put_double(struct place place, const char *key, double value)
{
	if (isfinite(value))
		put(place, key, cJSON_CreateNumber(value));
	else
		request_spoil(place.request, EPD_ERROR_INVALID_PARAMS,
			      "\"%s\" must be a finite number", key);
}

void put_word(struct place place, const char *key, const char *const *words, int index)
{
	const char *word = word_at(words, index);

	if (word)
		put(place, key, cJSON_CreateStringReference(word));
	else
		request_spoil(place.request, EPD_ERROR_USAGE,
			      "%d is not a value of the enum for \"%s\"", index, key);
}

void put_position(struct place place, int x, int y)
{
	put_int(place, "x", x);
	put_int(place, "y", y);
}

void put_size(struct place place, int w, int h)
{
	put_int(place, "w", w);
	put_int(place, "h", h);
}

void put_string(struct place place, const char *key, const char *value)
{
	if (!value) {
		cJSON_DeleteItemFromObjectCaseSensitive(place.json, key);
		return;
	}

	size_t valid = utf8_valid_prefix(value, strlen(value));
	if (value[valid])
		request_spoil(place.request, EPD_ERROR_INVALID_PARAMS,
			      "\"%s\" is not UTF-8 at byte %zu; convert it", key, valid);
	else
		put(place, key, cJSON_CreateString(value));
}

void put_required_string(struct place place, const char *key, const char *value)
{
	if (value)
		put_string(place, key, value);
	else
		request_spoil(place.request, EPD_ERROR_USAGE, "\"%s\" must not be NULL", key);
}
