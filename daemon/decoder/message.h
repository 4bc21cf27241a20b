/* SPDX-License-Identifier: MIT */
/*
 * What passes between the daemon and epdd-decode. The helper finds the picture file on
 * DECODE_FILE_FD and one request on its standard input. It writes one reply to its standard
 * output, followed on success by the colours of the reply's area.
 */
#pragma once

#include <stdint.h>

#include "base/rect.h"

#define DECODE_FILE_FD 3

enum fit {
	FIT_CONTAIN,
	FIT_COVER,
	FIT_STRETCH,
	FIT_NONE,
};

struct decode_request {
	struct rect box;
	struct rect visible; /* the part of the box that is wanted */
	int32_t fit;
	int32_t centred; /* or else the picture starts at the box's top left */
};

struct decode_reply {
	int32_t code; /* 0, or an enum error_code */
	struct rect area;
	char message[256];
};
