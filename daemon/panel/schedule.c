/* SPDX-License-Identifier: MIT */
/* Decides what the worker does next: the oldest order, else a chore that is due. */
#include "panel/internal.h"

#include <string.h>

#define LOOK_IN_EVERY USEC_PER_SEC
#define RETRY_MISSING_EVERY USEC_PER_SEC
#define RETRY_REFUSED_EVERY (60 * USEC_PER_SEC) /* for the temperature */
#define RETRY_DARK_EVERY (5 * USEC_PER_SEC)

static void run_on_thread(void *data)
{
	struct panel *panel = data;

	worker_run(&panel->worker);
}

static void return_to_loop(void *data)
{
	struct panel *panel = data;

	panel->busy = false;
	finish_task(panel);
	schedule_next(panel);
}

static struct controls controls_in_force(const struct panel *panel)
{
	struct controls controls = panel->record->controls;

	if (panel->idle.dimmed) {
		unsigned share = panel->settings->care.dim_brightness;

		controls.brightness = (int)(controls.brightness * share + 99) / 100;
		controls.high_brightness = false;
	}
	return controls;
}

static void start(struct panel *panel, enum task_kind kind, struct update update)
{
	if (kind == TASK_REFRESH || kind == TASK_WAKE) {
		panel->idle.dimmed = false;
		panel->put_to_sleep &= panel->orders[TASK_SLEEP].turn != 0;
	}
	panel->worker.task = (struct task){
		.kind = kind,
		.controls = controls_in_force(panel),
		.update = update,
		.force = kind == TASK_REFRESH && panel->force,
	};
	panel->busy = true;
	panel->running = kind;
	panel->started = clock_now();
	panel->orders[kind].turn = 0;
	pool_submit(panel->thread, run_on_thread, return_to_loop, panel);
	waiters_start(&panel->orders[kind].waiters, &panel->served);
}

static const struct frame *known_glass(const struct panel *panel)
{
	return panel->record->glass_known ? panel->record->shown : NULL;
}

static void forget_refresh_order(struct panel *panel)
{
	panel->orders[TASK_REFRESH].turn = 0;
	panel->asked = REFRESH_NONE;
	panel->force = false;
}

uint64_t schedule_held_until(const struct panel *panel)
{
	uint64_t until = policy_held_until(&panel->policy);

	return panel->orders[TASK_REFRESH].turn && !panel->force && until > clock_now() ? until : 0;
}

/* So that a crash does not forget the refresh. An LCD or OLED is redrawn after one anyway. */
static void note_debt(struct panel *panel, bool owes)
{
	bool changed = panel->record->history.owes_refresh != owes;

	panel->record->history.owes_refresh = owes;
	if (changed && !panel->policy.lit)
		store_checkpoint(panel->store);
}

/* Returns false if the refresh has to wait. */
static bool try_refresh(struct panel *panel)
{
	const struct canvas *canvas = panel_canvas(panel);

	if (!panel->staged_is_valid || panel->staged_number != canvas->frame)
		panel_stage_rows(panel, 0, canvas->height);

	struct change change = change_between(known_glass(panel), panel->staged);
	/* Blanking for idleness is undone only by a change, but `sleep` by any refresh. */
	change.any |= panel->policy.lit && panel->put_to_sleep;
	panel->choice = policy_choose(&panel->policy, panel->asked, change);

	if (panel->choice.kind == REFRESH_NONE) {
		forget_refresh_order(panel);
		panel->shown_number = panel->staged_number;
		note_debt(panel, false);
		waiters_finish(&panel->orders[TASK_REFRESH].waiters, &(struct outcome){ 0 });
		return true;
	}
	note_debt(panel, true);
	if (schedule_held_until(panel))
		return false;

	struct frame *spare = panel->sending;
	panel->sending = panel->staged;
	panel->sending_number = panel->staged_number;
	panel->staged = spare;
	panel->staged_is_valid = panel->asked_since_start = false;
	start(panel, TASK_REFRESH,
	      (struct update){ panel->choice.kind, panel->sending, known_glass(panel) });
	forget_refresh_order(panel);
	return true;
}

/* After a crash the last frame is gone, and the framebuffer is the nearest thing to it. */
static void start_repeat(struct panel *panel)
{
	struct record *record = panel->record;

	if (!record->shown) {
		record->shown = panel_compose(panel);
		panel->shown_number = record->canvas->frame;
	}
	panel->choice =
		policy_choose(&panel->policy, REFRESH_FULL, change_between(NULL, record->shown));
	panel->idle.last_full = clock_now();
	start(panel, TASK_REPEAT,
	      (struct update){ panel->choice.kind, record->shown, known_glass(panel) });
}

static void start_closing(struct panel *panel)
{
	struct update update = { 0 };

	if (panel->for_good && panel->settings->white_at_stop && panel->health != HEALTH_MISSING) {
		frame_free(panel->sending);
		panel->sending = panel_compose(panel);
		memset(panel->sending->pixels, INK_WHITE, frame_bytes(panel->sending));
		update = (struct update){ REFRESH_FULL, panel->sending, known_glass(panel) };
	}
	panel->choice = (struct choice){ update.kind, NULL };
	panel->device = NULL;
	start(panel, TASK_CLOSE, update);
}

/* Returns false if there is no order that can be served now. */
static bool serve_oldest_order(struct panel *panel)
{
	for (uint64_t passed = 0;;) {
		enum task_kind oldest = TASK_COUNT;

		for (enum task_kind kind = 0; kind < TASK_COUNT; kind++)
			if (panel->orders[kind].turn > passed &&
			    (oldest == TASK_COUNT ||
			     panel->orders[kind].turn < panel->orders[oldest].turn))
				oldest = kind;
		if (oldest == TASK_COUNT)
			return false;
		passed = panel->orders[oldest].turn;

		if (oldest == TASK_REPEAT)
			start_repeat(panel);
		else if (oldest != TASK_REFRESH)
			start(panel, oldest, (struct update){ 0 });
		else if (!try_refresh(panel))
			continue;
		return true;
	}
}

static void start_chore(struct panel *panel, enum chore chore)
{
	const struct frame *glass = known_glass(panel);

	if (chore == CHORE_SLEEP) {
		start(panel, TASK_SLEEP, (struct update){ 0 });
	} else if (chore == CHORE_DIM) {
		panel->idle.dimmed = true;
		start(panel, TASK_CONTROLS, (struct update){ 0 });
	} else if (chore == CHORE_SHIFT && glass) {
		panel->idle.last_shift = clock_now();
		panel->choice = (struct choice){ REFRESH_PARTIAL, NULL };
		start(panel, TASK_SHIFT, (struct update){ REFRESH_PARTIAL, glass, glass });
	} else if (panel->record->history.owes_refresh) {
		/* The frame last shown is out of date, and not worth repeating. */
		panel->idle.last_full = clock_now();
		panel->asked = REFRESH_FULL;
		try_refresh(panel);
	} else {
		start_repeat(panel);
	}
}

bool schedule_lacks_picture(const struct panel *panel)
{
	const struct record *record = panel->record;

	if (panel->put_to_sleep)
		return false;
	return record->history.owes_refresh ||
	       (panel->policy.lit && record->shown && !record->glass_known);
}

/* A fault leaves an LCD or OLED dark, so that is retried unasked; e-paper waits for a request. */
static uint64_t retry_due(const struct panel *panel)
{
	if (panel->health == HEALTH_MISSING)
		return panel->started + RETRY_MISSING_EVERY;
	if (!schedule_lacks_picture(panel) || panel->orders[TASK_REFRESH].turn)
		return USEC_NEVER;
	if (panel->health == HEALTH_FAILED)
		return panel->policy.lit ? panel->started + RETRY_DARK_EVERY : USEC_NEVER;
	return panel->record->history.owes_refresh ? panel->started + RETRY_REFUSED_EVERY
						   : USEC_NEVER;
}

/* Starts a chore that is due, or returns when the next one will be. */
static uint64_t attend_to_chores(struct panel *panel)
{
	uint64_t now = clock_now(), next = retry_due(panel);

	if (next <= now)
		start(panel, TASK_OPEN, (struct update){ 0 });
	if (panel->health == HEALTH_MISSING)
		return next;

	panel->idle.has_picture = history_total(&panel->record->history) > 0;
	for (enum chore chore = 0; chore < CHORE_COUNT && !panel->busy; chore++) {
		uint64_t due = policy_chore_due(&panel->policy, &panel->idle, chore);

		if (due <= now)
			start_chore(panel, chore);
		next = MIN(next, due);
	}
	return next;
}

static uint64_t hang_due(const struct panel *panel)
{
	return panel_is_hung(panel) ? USEC_NEVER
				    : panel->started + worker_patience(panel->settings);
}

/* An animation would move the timer twice a frame. It is left to look in once a second instead. */
static void wake_no_later_than(struct panel *panel, uint64_t due)
{
	uint64_t soon = clock_now() + LOOK_IN_EVERY;

	if (panel->busy && panel->policy.lit && !panel_is_hung(panel))
		due = MIN(due, soon);
	if (due < panel->timer.due || panel->timer.due > soon)
		timer_set(&panel->timer, due);
}

void schedule_next(struct panel *panel)
{
	uint64_t wake_at = USEC_NEVER;

	while (!panel->busy && serve_oldest_order(panel))
		;
	if (!panel->busy && panel->stopping && !panel->stopped)
		start_closing(panel);
	if (!panel->busy && !panel->stopping)
		wake_at = attend_to_chores(panel);

	if (panel->busy)
		wake_at = hang_due(panel);
	else if (panel->orders[TASK_REFRESH].turn)
		wake_at = MIN(wake_at, policy_held_until(&panel->policy));
	wake_no_later_than(panel, wake_at);
	report_state_change(panel);
	report_progress(panel);
}

void schedule_on_timer(void *data)
{
	struct panel *panel = data;

	if (panel->busy && hang_due(panel) <= clock_now())
		finish_as_hung(panel);
	schedule_next(panel);
}

void schedule_fail_orders(struct panel *panel, const struct error *err)
{
	panel->record->history.owes_refresh |= panel->orders[TASK_REFRESH].turn != 0;
	forget_refresh_order(panel);
	for (enum task_kind kind = 0; kind < TASK_COUNT; kind++) {
		panel->orders[kind].turn = 0;
		waiters_finish(&panel->orders[kind].waiters, &(struct outcome){ .error = err });
	}
}

void schedule_order(struct panel *panel, enum task_kind kind, struct waiter *waiter)
{
	struct error err;

	panel->orders[kind].turn = ++panel->last_turn;
	if (waiter)
		waiter_join(waiter, &panel->orders[kind].waiters);
	if (panel_is_hung(panel)) {
		schedule_fail_orders(panel, &panel->last_error);
	} else if (panel->stopping) {
		error_set(&err, ERROR_STOPPING, "panel %s is stopping or being reloaded; try again",
			  panel->settings->name);
		schedule_fail_orders(panel, &err);
	}
	schedule_next(panel);
}
