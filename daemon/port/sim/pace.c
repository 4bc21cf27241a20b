/* SPDX-License-Identifier: MIT */
#include "port/sim/pace.h"

#include <errno.h>
#include <glib.h>
#include <time.h>

#define BATCH (NSEC_PER_SEC / 500)

/* A host that is away for longer has ended its run of transfers. */
#define RUN_GAP (NSEC_PER_SEC / 50)
#define LONGEST_HELD_GAP NSEC_PER_SEC

static uint64_t read_clock(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return (uint64_t)time.tv_sec * NSEC_PER_SEC + time.tv_nsec;
}

void pace_init(struct pace *pace, double scale)
{
	uint64_t real = read_clock();

	*pace = (struct pace){
		.scale = scale,
		.now = NSEC_PER_SEC,
		.due = real,
		.entered = real,
		.left = real,
	};
}

void pace_enter(struct pace *pace, bool hold)
{
	uint64_t real = read_clock(), gap = real - pace->left;

	/* A host that times its waits by the real clock must never find less time gone here. */
	if (!hold || gap > LONGEST_HELD_GAP)
		pace->now = MAX(pace->now + gap, pace->now_at_entry + (real - pace->entered));

	/* Within a run, a sleep that overshot is made up for by the next, so nothing drifts. */
	pace->due = gap > RUN_GAP ? real : pace->due + gap;
	pace->entered = real;
	pace->now_at_entry = pace->now;
}

uint64_t pace_leave(struct pace *pace)
{
	pace->left = read_clock();
	return pace->left - pace->entered;
}

void pace_advance(struct pace *pace, uint64_t duration)
{
	pace->now += duration;
	pace->due += (uint64_t)((double)duration * pace->scale);
}

static void sleep_if_owed(const struct pace *pace, uint64_t least)
{
	struct timespec due = { .tv_sec = (time_t)(pace->due / NSEC_PER_SEC),
				.tv_nsec = (long)(pace->due % NSEC_PER_SEC) };

	if (pace->scale == 0 || pace->due <= read_clock() + least)
		return;
	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL) == EINTR)
		continue;
}

void pace_settle(struct pace *pace)
{
	sleep_if_owed(pace, 0);
}

void pace_settle_in_batches(struct pace *pace)
{
	sleep_if_owed(pace, BATCH);
}
