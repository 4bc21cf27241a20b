/* SPDX-License-Identifier: MIT */
#include "base/fields.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "proto/number.h"

void fields_init(struct fields *f, const cJSON *object, struct error *err)
{
	*f = (struct fields){ .object = object, .err = err };
	if (object && !cJSON_IsObject(object)) {
		error_set(err, ERROR_INVALID_PARAMS, "expected an object with named fields");
		f->object = NULL;
		f->failed = true;
	}
}

static bool is_known(const struct fields *f, const char *name)
{
	for (size_t i = 0; i < f->n_known; i++)
		if (f->known[i][0] == name[0] && strcmp(f->known[i], name) == 0)
			return true;
	return false;
}

int fields_finish(struct fields *f)
{
	for (const cJSON *field = f->object ? f->object->child : NULL; field; field = field->next)
		if (!is_known(f, field->string))
			return error_unknown_word(f->err, ERROR_INVALID_PARAMS, "field",
						  field->string, f->known);
	return f->failed ? -1 : 0;
}

void fields_fail(struct fields *f, enum error_code code, const char *name, const char *format, ...)
{
	va_list args;

	if (f->failed)
		return;
	va_start(args, format);
	g_autofree char *cause = g_strdup_vprintf(format, args);
	va_end(args);
	error_set(f->err, code, "\"%s\": %s", name, cause);
	f->failed = true;
}

const cJSON *fields_get(struct fields *f, const char *name)
{
	if (!is_known(f, name)) {
		assert(f->n_known < FIELDS_MAX);
		f->known[f->n_known++] = name;
	}

	const cJSON *value = cJSON_GetObjectItemCaseSensitive(f->object, name);
	return cJSON_IsNull(value) ? NULL : value;
}

void fields_require(struct fields *f, const char *name)
{
	if (!fields_get(f, name))
		fields_fail(f, ERROR_INVALID_PARAMS, name, "this field is required");
}

bool fields_bool(struct fields *f, const char *name, bool fallback)
{
	const cJSON *value = fields_get(f, name);

	if (cJSON_IsBool(value))
		return cJSON_IsTrue(value);
	if (value)
		fields_fail(f, ERROR_INVALID_PARAMS, name, "must be true or false");
	return fallback;
}

static bool is_between(const cJSON *value, double min, double max)
{
	return cJSON_IsNumber(value) && value->valuedouble >= min && value->valuedouble <= max;
}

int fields_int(struct fields *f, const char *name, int min, int max, int fallback)
{
	const cJSON *value = fields_get(f, name);

	if (!value)
		return fallback;
	if (is_between(value, min, max) && value->valuedouble == floor(value->valuedouble))
		return (int)value->valuedouble;
	fields_fail(f, ERROR_INVALID_PARAMS, name, "must be a whole number from %d to %d", min,
		    max);
	return fallback;
}

double fields_number(struct fields *f, const char *name, double min, double max, double fallback)
{
	const cJSON *value = fields_get(f, name);

	if (!value)
		return fallback;
	if (is_between(value, min, max))
		return value->valuedouble;
	fields_fail(f, ERROR_INVALID_PARAMS, name, "must be a number from %g to %g", min, max);
	return fallback;
}

const char *fields_string(struct fields *f, const char *name, const char *fallback)
{
	const cJSON *value = fields_get(f, name);

	if (!value)
		return fallback;
	if (cJSON_IsString(value))
		return value->valuestring;
	fields_fail(f, ERROR_INVALID_PARAMS, name, "must be a string in double quotes");
	return fallback;
}

int fields_word(struct fields *f, const char *name, const char *const *words, int fallback)
{
	const char *word = fields_string(f, name, NULL);
	struct error unknown;

	if (!word)
		return fallback;
	for (int i = 0; words[i]; i++)
		if (g_ascii_strcasecmp(word, words[i]) == 0)
			return i;
	error_unknown_word(&unknown, ERROR_INVALID_PARAMS, "value", word, words);
	fields_fail(f, unknown.code, name, "%s", unknown.message);
	return fallback;
}

uint64_t fields_duration(struct fields *f, const char *name, uint64_t fallback)
{
	const cJSON *value = fields_get(f, name);
	uint64_t usec;

	if (!value)
		return fallback;
	if (is_between(value, 0, DURATION_MAX_SECONDS))
		return (uint64_t)ceil(value->valuedouble * USEC_PER_SEC);
	if (cJSON_IsString(value) && duration_parse(value->valuestring, &usec))
		return usec;
	fields_fail(f, ERROR_INVALID_PARAMS, name,
		    "must be a number of seconds, or a duration such as \"500ms\" or \"3min\"");
	return fallback;
}

const cJSON *fields_array(struct fields *f, const char *name, int max_items)
{
	const cJSON *value = fields_get(f, name);

	if (!value)
		return NULL;
	if (!cJSON_IsArray(value))
		fields_fail(f, ERROR_INVALID_PARAMS, name, "must be an array, [...]");
	else if (cJSON_GetArraySize(value) > max_items)
		fields_fail(f, ERROR_LIMIT, name, "has %d items, and the limit is %d",
			    cJSON_GetArraySize(value), max_items);
	else
		return value;
	return NULL;
}
