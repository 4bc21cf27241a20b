/* SPDX-License-Identifier: MIT */
#include "proto/codes.h"

const char *error_code_name(enum error_code code)
{
	switch (code) {
	case ERROR_PARSE:
		return "parse-error";
	case ERROR_INVALID_REQUEST:
		return "invalid-request";
	case ERROR_UNKNOWN_METHOD:
		return "unknown-method";
	case ERROR_INVALID_PARAMS:
		return "invalid-params";
	case ERROR_INTERNAL:
		return "internal";
	case ERROR_NOT_FOUND:
		return "not-found";
	case ERROR_DENIED:
		return "denied";
	case ERROR_LIMIT:
		return "limit";
	case ERROR_UNSUPPORTED:
		return "unsupported";
	case ERROR_BAD_PICTURE:
		return "bad-picture";
	case ERROR_UNKNOWN_FONT:
		return "unknown-font";
	case ERROR_DOES_NOT_FIT:
		return "does-not-fit";
	case ERROR_NO_DEVICE:
		return "no-device";
	case ERROR_DEVICE:
		return "device";
	case ERROR_BUSY_LINE:
		return "busy-line";
	case ERROR_TEMPERATURE:
		return "temperature";
	case ERROR_SETTINGS:
		return "settings";
	case ERROR_STOPPING:
		return "stopping";
	}
	return "unknown";
}
