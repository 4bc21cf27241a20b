/* SPDX-License-Identifier: MIT */
/* Numbers and durations as people type them, read alike in every locale. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define USEC_PER_MSEC UINT64_C(1000)
#define USEC_PER_SEC UINT64_C(1000000)
#define DURATION_MAX_SECONDS (3650 * 86400.0)

/* Reads "[+-]digits[.digits]" from the start of `text`; returns what follows, or NULL. */
const char *number_scan(const char *text, double *ret_value);

/* Reads "500ms", "1.5 s", "3min", "1h 30min" or a bare number of seconds. */
bool duration_parse(const char *text, uint64_t *ret_usec);
