/* SPDX-License-Identifier: MIT */
#include "client/lib/record.h"

#include <locale.h>
#include <string.h>

#define USUAL_MESSAGE_BYTES 512
/* Doubles hold whole numbers exactly up to here. */
#define LARGEST_INTEGER 0x1p53

/* Returns what leave_c_locale() needs. The C locale is static, so this allocates nothing. */
static locale_t enter_c_locale(void)
{
	locale_t c = newlocale(LC_ALL_MASK, "C", (locale_t)0);

	return c ? uselocale(c) : (locale_t)0;
}

static void leave_c_locale(locale_t previous)
{
	if (previous)
		freelocale(uselocale(previous));
}

char *json_print_in_c_locale(const cJSON *json)
{
	locale_t previous = enter_c_locale();
	char *text = cJSON_PrintBuffered(json, USUAL_MESSAGE_BYTES, false);

	leave_c_locale(previous);
	return text;
}

cJSON *json_parse_in_c_locale(const char *text, size_t length, struct json_problem *ret_problem)
{
	locale_t previous = enter_c_locale();
	cJSON *json = json_parse(text, length, ret_problem);

	leave_c_locale(previous);
	return json;
}

static const cJSON *find(const struct epd_record *record, const char *path)
{
	const cJSON *node = (const cJSON *)record;

	while (node && path) {
		size_t length = strcspn(path, ".");

		node = cJSON_IsObject(node) ? node->child : NULL;
		while (node && (strncmp(node->string, path, length) != 0 || node->string[length]))
			node = node->next;
		path = path[length] ? path + length + 1 : NULL;
	}
	return node;
}

bool epd_record_has(const struct epd_record *record, const char *key)
{
	const cJSON *node = find(record, key);

	return node && !cJSON_IsNull(node);
}

bool epd_record_get_bool(const struct epd_record *record, const char *key)
{
	return cJSON_IsTrue(find(record, key));
}

double epd_record_get_double(const struct epd_record *record, const char *key)
{
	const cJSON *node = find(record, key);

	return cJSON_IsNumber(node) ? node->valuedouble : 0;
}

int64_t epd_record_get_int(const struct epd_record *record, const char *key)
{
	double value = epd_record_get_double(record, key);

	return value >= -LARGEST_INTEGER && value <= LARGEST_INTEGER ? (int64_t)value : 0;
}

const char *epd_record_get_string(const struct epd_record *record, const char *key)
{
	return cJSON_GetStringValue(find(record, key));
}

size_t epd_record_get_count(const struct epd_record *record, const char *key)
{
	return cJSON_GetArraySize(find(record, key));
}

const struct epd_record *epd_record_get_item(const struct epd_record *record, const char *key,
					     size_t index)
{
	return index <= INT32_MAX ? as_record(cJSON_GetArrayItem(find(record, key), (int)index))
				  : NULL;
}

const char *epd_record_get_key(const struct epd_record *member)
{
	return member ? find(member, NULL)->string : NULL;
}

char *epd_record_to_json(const struct epd_record *record)
{
	/* Copied, since the program may have given cJSON an allocator other than malloc(). */
	char *printed = json_print_in_c_locale(find(record, NULL));
	char *text = printed ? strdup(printed) : NULL;

	cJSON_free(printed);
	return text;
}
