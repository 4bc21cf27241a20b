/* SPDX-License-Identifier: MIT */
#include "client/epdctl/memory.h"

void *allocated(void *pointer)
{
	if (!pointer) {
		fputs("epdctl: out of memory\n", stderr);
		exit(EXIT_FAILURE);
	}
	return pointer;
}

char *format_args(const char *format, va_list args)
{
	char *text;

	return allocated(vasprintf(&text, format, args) < 0 ? NULL : text);
}

char *format_text(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = format_args(format, args);
	va_end(args);
	return text;
}
