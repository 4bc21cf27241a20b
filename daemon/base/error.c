/* SPDX-License-Identifier: MIT */
#include "base/error.h"

#include <stdio.h>

#include "proto/suggest.h"
#include "proto/utf8.h"

int error_set(struct error *err, enum error_code code, const char *format, ...)
{
	char message[sizeof(err->message)]; /* the arguments may point into err */
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	utf8_make_printable(message);
	g_strlcpy(err->message, message, sizeof(err->message));
	err->code = code;
	return -1;
}

int error_prefix(struct error *err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	g_autofree char *context = g_strdup_vprintf(format, args);
	va_end(args);
	return error_set(err, err->code, "%s: %s", context, err->message);
}

int error_unknown_word(struct error *err, enum error_code code, const char *what, const char *typed,
		       const char *const *words)
{
	const char *nearest = suggest_nearest(typed, words);

	if (nearest)
		return error_set(err, code, "unknown %s \"%.60s\"; did you mean \"%s\"?", what,
				 typed, nearest);
	if (!words[0])
		return error_set(err, code, "unknown %s \"%.60s\"; there are none", what, typed);

	g_autofree char *all = g_strjoinv(", ", (char **)words);
	return error_set(err, code, "unknown %s \"%.60s\"; use one of: %s", what, typed, all);
}
