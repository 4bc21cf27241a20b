/* SPDX-License-Identifier: MIT */
#include "client/lib/failure.h"

#include <epdclient.h>
#include <stdio.h>

#include "client/lib/record.h"
#include "client/lib/words.h"
#include "proto/utf8.h"

const struct failure out_of_memory = { EPD_ERROR_SYSTEM, "system", "out of memory" };

int failure_setv(struct failure *failure, int code, const char *format, va_list args)
{
	failure->code = code;
	vsnprintf(failure->message, sizeof(failure->message), format, args);
	utf8_make_printable(failure->message);
	snprintf(failure->name, sizeof(failure->name), "%s", error_word(code));
	return -1;
}

int failure_set(struct failure *failure, int code, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	failure_setv(failure, code, format, args);
	va_end(args);
	return -1;
}

int failure_no_memory(struct failure *failure)
{
	*failure = out_of_memory;
	return -1;
}

int failure_from_errno(struct failure *failure, const char *action)
{
	return failure_set(failure, EPD_ERROR_SYSTEM, "cannot %s: %m", action);
}

int failure_from_reply(struct failure *failure, const cJSON *error)
{
	int code = (int)epd_record_get_int(as_record(error), "code");
	const char *name = epd_record_get_string(as_record(error), "data.name");
	const char *message = epd_record_get_string(as_record(error), "message");

	if (code == EPD_OK || !message)
		return failure_set(failure, EPD_ERROR_PROTOCOL,
				   "the reply has neither a result nor a proper error; check that "
				   "the socket is epdd's");
	failure_set(failure, code, "%s", message);
	if (name) {
		snprintf(failure->name, sizeof(failure->name), "%s", name);
		utf8_make_printable(failure->name);
	}
	return -1;
}
