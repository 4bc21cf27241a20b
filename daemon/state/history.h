/* SPDX-License-Identifier: MIT */
/* What a panel has been through. It outlives the daemon, so that a restart resets no care rule. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/refresh.h"

struct history {
	uint64_t refreshes[REFRESH_COUNT];
	unsigned partials;    /* since the last full refresh */
	unsigned burst_spent; /* as of the last refresh */
	int64_t last_refresh; /* when it began, as clock_now(); negative if before this boot */
	bool owes_refresh;    /* one was asked for, and the daemon or the device went away first */
};

static inline uint64_t history_total(const struct history *history)
{
	uint64_t total = 0;

	for (int kind = 0; kind < REFRESH_COUNT; kind++)
		total += history->refreshes[kind];
	return total;
}
