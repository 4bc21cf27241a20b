/* SPDX-License-Identifier: MIT */
#include "proto/json.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/limits.h"
#include "proto/utf8.h"

/* cJSON reads no more than 63 characters of a number. */
#define LONGEST_NUMBER 60
/* Keeps the search for repeated keys short; no object of ours comes near. */
#define MOST_KEYS 64

struct scanner {
	const char *text;
	size_t length, at;
	struct json_problem *problem;
};

__attribute__((format(printf, 3, 4))) static bool refuse(struct scanner *s, enum error_code code,
							 const char *format, ...)
{
	va_list args;

	s->problem->code = code;
	s->problem->offset = s->at;
	va_start(args, format);
	vsnprintf(s->problem->cause, sizeof(s->problem->cause), format, args);
	va_end(args);
	utf8_make_printable(s->problem->cause);
	return false;
}

static bool accept_one_of(struct scanner *s, const char *characters)
{
	if (s->at == s->length || !s->text[s->at] || !strchr(characters, s->text[s->at]))
		return false;
	s->at++;
	return true;
}

static size_t accept_digits(struct scanner *s)
{
	size_t start = s->at;

	while (s->at < s->length && s->text[s->at] >= '0' && s->text[s->at] <= '9')
		s->at++;
	return s->at - start;
}

static bool scan_escape(struct scanner *s)
{
	s->at++;
	if (accept_one_of(s, "\"\\/bfnrt"))
		return true;
	if (!accept_one_of(s, "u"))
		return refuse(s, ERROR_PARSE, "unknown escape; write a backslash as \\\\");
	for (int i = 0; i < 4; i++)
		if (!accept_one_of(s, "0123456789abcdefABCDEF"))
			return refuse(s, ERROR_PARSE, "\\u needs four hexadecimal digits");
	if (memcmp(s->text + s->at - 4, "0000", 4) == 0)
		return refuse(s, ERROR_PARSE, "text cannot hold \\u0000; leave it out");
	return true;
}

static bool scan_string(struct scanner *s)
{
	for (s->at++; s->at < s->length;) {
		unsigned char c = s->text[s->at];
		uint32_t character;
		size_t size = 1;

		if (c == '"') {
			s->at++;
			return true;
		}
		if (c == '\\') {
			if (!scan_escape(s))
				return false;
			continue;
		}
		if (c < ' ')
			return refuse(s, ERROR_PARSE,
				      "a raw control character is in a string; close the quote, or "
				      "write it as an escape such as \\n");
		if (c >= 0x80)
			size = utf8_decode(s->text + s->at, s->length - s->at, &character);
		if (size == 0)
			return refuse(s, ERROR_PARSE, "the text is not UTF-8; convert it");
		s->at += size;
	}
	return refuse(s, ERROR_PARSE, "a string lacks its closing quote");
}

static bool scan_number(struct scanner *s)
{
	size_t start = s->at;

	accept_one_of(s, "-");
	size_t digits = accept_digits(s);
	bool valid = digits == 1 || (digits > 1 && s->text[s->at - digits] != '0');

	if (accept_one_of(s, "."))
		valid &= accept_digits(s) > 0;
	if (accept_one_of(s, "eE")) {
		accept_one_of(s, "+-");
		valid &= accept_digits(s) > 0;
	}
	if (!valid || s->at - start > LONGEST_NUMBER)
		return refuse(s, ERROR_PARSE, "malformed number; write it like 12 or -0.5");
	return true;
}

/* Checks the tokens and bounds the tree before it is built; the grammar is left to cJSON. */
static bool scan_tokens(struct scanner *s)
{
	int depth = 0, values = 1;

	while (s->at < s->length) {
		char c = s->text[s->at];

		if (c == '"' || c == '-' || (c >= '0' && c <= '9')) {
			if (!(c == '"' ? scan_string(s) : scan_number(s)))
				return false;
			continue;
		}
		if ((c == '[' || c == '{') && ++depth > LIMIT_NESTING)
			return refuse(s, ERROR_LIMIT, "nested deeper than %d levels",
				      LIMIT_NESTING);
		if (c == ']' || c == '}')
			depth--;
		if ((c == ',' || c == '[' || c == '{') && ++values > LIMIT_VALUES)
			return refuse(s, ERROR_LIMIT, "more than %d values; split the message",
				      LIMIT_VALUES);
		if (!accept_one_of(s, "{}[]:, \t\r\naeflnrstu"))
			return refuse(s, ERROR_PARSE,
				      "unexpected character; names and text need double quotes");
	}
	return true;
}

static bool check_tree(struct scanner *s, const cJSON *value)
{
	int keys = 0;

	if (cJSON_IsNumber(value) && !isfinite(value->valuedouble))
		return refuse(s, ERROR_PARSE, "a number is too large to be held");
	for (const cJSON *child = value->child; child; child = child->next) {
		if (child->string && ++keys > MOST_KEYS)
			return refuse(s, ERROR_LIMIT, "an object has more than %d keys", MOST_KEYS);
		for (const cJSON *other = value->child; child->string && other != child;
		     other = other->next)
			if (other->string && strcmp(other->string, child->string) == 0)
				return refuse(s, ERROR_PARSE,
					      "the key \"%.40s\" is given twice; keep one",
					      child->string);
		if (!check_tree(s, child))
			return false;
	}
	return true;
}

static bool check_end(struct scanner *s)
{
	while (accept_one_of(s, " \t\r\n"))
		;
	return s->at == s->length ||
	       refuse(s, ERROR_PARSE, "text follows the end of the value; remove it");
}

cJSON *json_parse(const char *text, size_t length, struct json_problem *ret_problem)
{
	struct scanner s = { .text = text, .length = length, .problem = ret_problem };
	const char *end = text;

	if (!scan_tokens(&s))
		return NULL;

	cJSON *value = cJSON_ParseWithLengthOpts(text, length, &end, false);
	s.at = end - text;
	if (!value) {
		refuse(&s, ERROR_PARSE,
		       "not valid JSON; look for a missing or surplus comma, "
		       "bracket or quote");
		return NULL;
	}
	if (!check_end(&s) || !check_tree(&s, value)) {
		cJSON_Delete(value);
		return NULL;
	}
	return value;
}
