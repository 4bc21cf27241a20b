/* SPDX-License-Identifier: MIT */
/* Assertions for tests of the library. */
#pragma once

#include <epdclient.h>

#include "tests/unit/unit.h"

#define assert_done(client, call)                                                                  \
	do {                                                                                       \
		if ((call) < 0)                                                                    \
			fail_msg("%s", epd_client_get_error_message(client));                      \
	} while (0)

#define assert_fails(client, call, code, words)                                                    \
	do {                                                                                       \
		assert_int_equal((call), -1);                                                      \
		assert_contains(epd_client_get_error_message(client), words);                      \
		assert_int_equal(epd_client_get_error_code(client), code);                         \
	} while (0)

static inline int run_and_free(struct epd_request *request)
{
	int r = epd_request_run(request);

	epd_request_free(request);
	return r;
}

/* What a done handler saw. */
struct outcome {
	int calls, status;
};

static inline void note_outcome(struct epd_request *request, int status, void *data)
{
	struct outcome *outcome = data;

	(void)request;
	outcome->calls++;
	outcome->status = status;
}
