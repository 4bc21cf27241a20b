/* SPDX-License-Identifier: MIT */
/* The simulator's clock, and the real waiting that keeps it in step. Times are nanoseconds. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define NSEC_PER_USEC UINT64_C(1000)
#define NSEC_PER_SEC UINT64_C(1000000000)

struct pace {
	double scale;		/* real time for each unit of simulated time */
	uint64_t now;		/* simulated */
	uint64_t due;		/* the real time at which `now` should be reached */
	uint64_t entered, left; /* the real times around the last call */
	uint64_t now_at_entry;
};

void pace_init(struct pace *pace, double scale);

/*
 * Put around each call of the host. The real time between calls passes in the simulation too,
 * unless `hold` asks to leave out a short gap. pace_leave() returns the real time that the call
 * took.
 */
void pace_enter(struct pace *pace, bool hold);
uint64_t pace_leave(struct pace *pace);

/* Moves the simulated clock at once; the real time is owed. */
void pace_advance(struct pace *pace, uint64_t duration);

/* Sleeps off what is owed: all of it, or only once it is worth a system call. */
void pace_settle(struct pace *pace);
void pace_settle_in_batches(struct pace *pace);
