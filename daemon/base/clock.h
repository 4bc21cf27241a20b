/* SPDX-License-Identifier: MIT */
/* Times and durations are uint64_t microseconds throughout the daemon. */
#pragma once

#include <glib.h>
#include <stdint.h>

#include "proto/number.h"

#define USEC_NEVER UINT64_MAX

/* CLOCK_MONOTONIC */
static inline uint64_t clock_now(void)
{
	return (uint64_t)g_get_monotonic_time();
}

/* To the millisecond, for messages and replies. */
static inline double usec_to_seconds(uint64_t usec)
{
	uint64_t msec = (usec + USEC_PER_MSEC / 2) / USEC_PER_MSEC;

	return (double)msec / 1000;
}
