/* SPDX-License-Identifier: MIT */
/* The protocol's error codes. Numbers and names never change. */
#pragma once

enum error_code {
	ERROR_PARSE = -32700,
	ERROR_INVALID_REQUEST = -32600,
	ERROR_UNKNOWN_METHOD = -32601,
	ERROR_INVALID_PARAMS = -32602,
	ERROR_INTERNAL = -32603,

	ERROR_NOT_FOUND = 1,
	ERROR_DENIED = 2,
	ERROR_LIMIT = 3,
	ERROR_UNSUPPORTED = 4,
	ERROR_BAD_PICTURE = 5,
	ERROR_UNKNOWN_FONT = 6,
	ERROR_DOES_NOT_FIT = 7,
	ERROR_NO_DEVICE = 8,
	ERROR_DEVICE = 9,
	ERROR_BUSY_LINE = 10,
	ERROR_TEMPERATURE = 11,
	ERROR_SETTINGS = 12,
	ERROR_STOPPING = 13,
};

const char *error_code_name(enum error_code code);
