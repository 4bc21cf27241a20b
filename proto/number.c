/* SPDX-License-Identifier: MIT */
#include "proto/number.h"

#include <string.h>

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

const char *number_scan(const char *text, double *ret_value)
{
	double value = 0, divisor = *text == '-' ? -1 : 1;

	if (*text == '-' || *text == '+')
		text++;
	if (!is_digit(*text) && !(*text == '.' && is_digit(text[1])))
		return NULL;
	for (; is_digit(*text); text++)
		value = value * 10 + (*text - '0');
	if (*text == '.' && is_digit(text[1])) {
		for (text++; is_digit(*text); text++) {
			if (divisor * divisor > 1e30)
				continue; /* beyond what a double holds */
			value = value * 10 + (*text - '0');
			divisor *= 10;
		}
	}
	*ret_value = value / divisor;
	return text;
}

/* Returns what follows the unit, or NULL. */
static const char *scan_unit(const char *text, double *ret_seconds)
{
	static const struct {
		const char *name;
		double seconds;
	} units[] = {
		{ "us", 1e-6 },	   { "ms", 1e-3 },    { "s", 1 },	{ "sec", 1 },
		{ "second", 1 },   { "seconds", 1 },  { "m", 60 },	{ "min", 60 },
		{ "minute", 60 },  { "minutes", 60 }, { "h", 3600 },	{ "hour", 3600 },
		{ "hours", 3600 }, { "d", 86400 },    { "day", 86400 }, { "days", 86400 },
	};
	char word[sizeof("minutes")] = "";
	size_t length = 0;

	/* Not tolower(): in a Turkish locale it would spoil "MIN". */
	for (; (text[length] | 0x20) >= 'a' && (text[length] | 0x20) <= 'z'; length++) {
		if (length + 1 == sizeof(word))
			return NULL;
		word[length] = (char)(text[length] | 0x20);
	}
	for (size_t i = 0; i < sizeof(units) / sizeof(*units); i++) {
		if (strcmp(word, units[i].name) == 0) {
			*ret_seconds = units[i].seconds;
			return text + length;
		}
	}
	return NULL;
}

bool duration_parse(const char *text, uint64_t *ret_usec)
{
	double total = 0;
	bool first = true;

	do {
		double amount, unit = 1;

		text = number_scan(text, &amount);
		if (!text || amount < 0)
			return false;
		text += strspn(text, " \t");
		if (*text || !first)
			text = scan_unit(text, &unit);
		if (!text)
			return false;
		text += strspn(text, " \t");
		total += amount * unit;
		first = false;
	} while (*text);

	if (!(total <= DURATION_MAX_SECONDS))
		return false;
	*ret_usec = (uint64_t)((total + 5e-7) * USEC_PER_SEC);
	return true;
}
