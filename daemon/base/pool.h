/* SPDX-License-Identifier: MIT */
/* Threads that do slow work for the event loop, and hand each result back to it. */
#pragma once

#include <systemd/sd-event.h>

#include "base/error.h"

struct pool;

struct pool_options {
	const char *name;
	unsigned max_threads; /* with 1, jobs run in order on one lasting thread */
	int niceness;	      /* added to the process's */
	void (*thread_ends)(void);
};

typedef void (*pool_step)(void *data);

struct pool *pool_new(sd_event *loop, const struct pool_options *options, struct error *err);

/* Waits for the jobs that are left, and runs their `done`. */
void pool_free(struct pool *pool);

/* Runs `work` on a thread, then `done` on the loop. */
void pool_submit(struct pool *pool, pool_step work, pool_step done, void *data);
