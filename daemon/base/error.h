/* SPDX-License-Identifier: MIT */
/*
 * The daemon's one error convention: a function that can fail takes `struct error *err` last
 * and returns -1 (or NULL) after filling it. Callers add context on the way up, and whoever
 * ends the chain logs it or sends it to the client, once.
 */
#pragma once

#include <glib.h>

#include "proto/codes.h"

struct error {
	enum error_code code;
	char message[640]; /* one printable line: the cause, then the remedy */
};

/* Both return -1. */
int error_set(struct error *err, enum error_code code, const char *format, ...) G_GNUC_PRINTF(3, 4);
int error_prefix(struct error *err, const char *format, ...) G_GNUC_PRINTF(2, 3);

/*
 * Sets `unknown WHAT "TYPED"`, followed by the nearest of the NULL-terminated `words`, or by
 * all of them if none is near. Returns -1.
 */
int error_unknown_word(struct error *err, enum error_code code, const char *what, const char *typed,
		       const char *const *words);
