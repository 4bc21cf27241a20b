/* SPDX-License-Identifier: MIT */
/* Shared by the files that make up a panel. */
#pragma once

#include "base/pool.h"
#include "base/timer.h"
#include "device/touch.h"
#include "panel/panel.h"
#include "panel/policy.h"
#include "panel/worker.h"

/* All requests for one kind of task merge into one order, which takes the turn of the last. */
struct order {
	uint64_t turn; /* 0 if not wanted */
	GQueue waiters;
};

enum health {
	HEALTH_UNTRIED,
	HEALTH_GOOD,
	HEALTH_RETURNED, /* it can be opened again, and has yet to show something */
	/* From here on, something is wrong. */
	HEALTH_FAILED,
	HEALTH_MISSING,
	HEALTH_HUNG,
};

struct panel {
	struct panel_settings *settings;
	struct panel_hooks hooks;
	struct store *store;
	struct record *record;
	struct policy policy;
	struct idleness idle;
	struct touch *touch;
	struct timer expiry_timer;

	/* What is wanted */
	struct order orders[TASK_COUNT];
	uint64_t last_turn;
	enum refresh asked;
	bool force;
	bool asked_since_start; /* of the last refresh, which therefore does not settle it */
	bool put_to_sleep;	/* on request, and not for being idle */
	bool stopping, for_good, stopped;
	struct timer timer; /* for whatever comes next: a hold, a chore, a retry, or a hang */

	/* What runs. While `busy`, the worker and the frames of its task belong to its thread. */
	struct pool *thread;
	struct worker worker;
	struct device *device; /* the loop's view; NULL once it is being closed */
	bool busy;
	enum task_kind running;
	struct choice choice;
	GQueue served;
	uint64_t started;

	/* Frames go from staged to sending to record->shown. Each is NULL until needed. */
	struct frame *staged, *sending;
	bool staged_is_valid;
	uint64_t staged_number, sending_number, shown_number;

	/* What happened */
	enum health health;
	const char *announced_state;
	struct error last_error;
	uint64_t last_error_at; /* 0 before the first */
	enum refresh last_kind; /* REFRESH_NONE before the first */
	uint64_t last_duration, last_finished;
	bool has_temperature;
	double temperature;
};

/* schedule.c */
void schedule_order(struct panel *panel, enum task_kind kind, struct waiter *waiter);
void schedule_next(struct panel *panel);
void schedule_on_timer(void *data);
void schedule_fail_orders(struct panel *panel, const struct error *err);
bool schedule_lacks_picture(const struct panel *panel);
uint64_t schedule_held_until(const struct panel *panel);

/* finish.c: takes in the task that the worker has done, and answers those who waited for it */
void finish_task(struct panel *panel);
void finish_as_hung(struct panel *panel);

/* layers.c */
void layers_on_expiry(void *data);
void layers_watch_expiry(struct panel *panel);

/* report.c */
const char *report_state(const struct panel *panel);
cJSON *report_values(const struct panel *panel);
cJSON *report_new_event(const struct panel *panel, const char *type);
void report_send(const struct panel *panel, cJSON *event);
void report_state_change(struct panel *panel);
void report_refresh(const struct panel *panel);
void report_failure(struct panel *panel, const struct error *err);
void report_progress(struct panel *panel);
