/* SPDX-License-Identifier: MIT */
/* Why something failed, in the form in which the caller gets it. */
#pragma once

#include <cJSON.h>
#include <stdarg.h>

struct failure {
	int code; /* EPD_OK for none */
	char name[32];
	char message[1024];
};

extern const struct failure out_of_memory;

/* These return -1. */
__attribute__((format(printf, 3, 4))) int failure_set(struct failure *failure, int code,
						      const char *format, ...);
__attribute__((format(printf, 3, 0))) int failure_setv(struct failure *failure, int code,
						       const char *format, va_list args);
int failure_no_memory(struct failure *failure);

/* "Cannot `action`", with the reason that errno gives. */
int failure_from_errno(struct failure *failure, const char *action);

/* From the "error" member of a reply. */
int failure_from_reply(struct failure *failure, const cJSON *error);
