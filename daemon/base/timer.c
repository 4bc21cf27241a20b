/* SPDX-License-Identifier: MIT */
#include "base/timer.h"

#define ACCURACY_USEC USEC_PER_MSEC

static int on_due(sd_event_source *source G_GNUC_UNUSED, uint64_t usec G_GNUC_UNUSED, void *data)
{
	struct timer *timer = data;

	timer->due = USEC_NEVER;
	timer->fire(timer->data);
	return 0;
}

void timer_init(struct timer *timer, sd_event *loop, void (*fire)(void *data), void *data)
{
	*timer = (struct timer){ .due = USEC_NEVER, .fire = fire, .data = data };

	/* All of a loop's timers share a descriptor, so this fails as g_malloc() does. */
	if (sd_event_add_time(loop, &timer->source, CLOCK_MONOTONIC, USEC_NEVER, ACCURACY_USEC,
			      on_due, timer) < 0)
		g_error("out of memory for a timer");
}

void timer_release(struct timer *timer)
{
	timer->source = sd_event_source_disable_unref(timer->source);
}

void timer_set(struct timer *timer, uint64_t due)
{
	if (due == timer->due)
		return;
	timer->due = due;
	sd_event_source_set_time(timer->source, due);
	sd_event_source_set_enabled(timer->source, SD_EVENT_ONESHOT);
}
