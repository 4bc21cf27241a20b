/* SPDX-License-Identifier: MIT */
/* Takes in what the worker has done: what the glass now shows, and who must be told. */
#include "panel/internal.h"

#include "base/cjson.h"
#include "base/log.h"

static void want(struct panel *panel, enum task_kind kind)
{
	if (!panel->stopping && !panel->orders[kind].turn)
		panel->orders[kind].turn = ++panel->last_turn;
}

static void count_refresh(struct panel *panel)
{
	policy_count_refresh(&panel->policy, panel->choice.kind, panel->started);
	panel->last_kind = panel->choice.kind;
	panel->last_finished = clock_now();
	panel->last_duration = panel->last_finished - panel->started;
	/* Not for each frame of an animation. */
	if (!panel->policy.lit || panel->choice.kind != REFRESH_PARTIAL)
		store_checkpoint(panel->store);
	report_refresh(panel);
}

static void take_in_new_frame(struct panel *panel)
{
	struct record *record = panel->record;
	struct frame *spare = record->shown;

	record->shown = panel->sending;
	record->glass_known = true;
	panel->sending = spare;
	panel->shown_number = panel->sending_number;
	/* After going white at a stop, the picture is due again at the next start. */
	record->history.owes_refresh = panel->running == TASK_CLOSE || panel->asked_since_start;
	count_refresh(panel);
	store_schedule_snapshot(panel->store);
}

static void count_as_working(struct panel *panel)
{
	if (panel->health > HEALTH_GOOD)
		log_info(panel->settings->name, "working again");
	panel->health = HEALTH_GOOD;
}

/* The device is there. If it lacks a picture, only showing that proves that it works. */
static void catch_up(struct panel *panel)
{
	if (panel->stopping || !schedule_lacks_picture(panel)) {
		count_as_working(panel);
		return;
	}
	if (panel->health == HEALTH_UNTRIED)
		panel->health = HEALTH_GOOD;
	if (panel->health == HEALTH_MISSING)
		panel->health = HEALTH_RETURNED;
	if (panel->record->history.owes_refresh) {
		panel->asked = MAX(panel->asked, REFRESH_AUTO);
		want(panel, TASK_REFRESH);
	} else {
		want(panel, TASK_REPEAT);
	}
}

static void take_in_success(struct panel *panel, const struct task *task)
{
	struct idleness *idle = &panel->idle;

	if (task->update.frame) {
		count_as_working(panel);
		if (task->update.kind != panel->choice.kind)
			panel->choice =
				(struct choice){ task->update.kind, "the device had been away" };
	}
	if (task->update.frame || task->kind == TASK_WAKE)
		idle->awake = true;
	if (task->update.kind >= REFRESH_FAST)
		idle->last_full = panel->started;
	if (task->kind == TASK_REFRESH || task->kind == TASK_WAKE)
		idle->last_use = clock_now();

	if (task->update.frame && task->update.frame == panel->sending) {
		take_in_new_frame(panel);
	} else if (task->kind == TASK_REPEAT) {
		panel->record->glass_known = true;
		if (!panel->policy.lit)
			count_refresh(panel);
	} else if (task->kind == TASK_SLEEP) {
		idle->awake = idle->dimmed = false;
	} else if (task->kind == TASK_OPEN || task->kind == TASK_WAKE) {
		catch_up(panel);
	}
}

/* A diagnosis may have reset the chip. */
static void take_in_diagnosis(struct panel *panel)
{
	panel->record->glass_known &= !panel->policy.lit;
	if (panel->health >= HEALTH_FAILED)
		return;
	if (!panel->idle.awake)
		want(panel, TASK_SLEEP);
	else if (panel->policy.lit && panel->record->shown)
		want(panel, TASK_REPEAT);
}

static void take_in_failure(struct panel *panel, struct task *task)
{
	error_prefix(&task->error, "panel %s", panel->settings->name);
	report_failure(panel, &task->error);
	if (task->error.code == ERROR_TEMPERATURE) {
		/* The glass is untouched, but asking the controller has woken it. */
		panel->idle.awake |= panel->settings->temperature_source == TEMPERATURE_CONTROLLER;
		panel->idle.last_shift = clock_now();
		return;
	}
	panel->health = task->error.code == ERROR_NO_DEVICE ? HEALTH_MISSING : HEALTH_FAILED;
	panel->idle.awake = panel->idle.dimmed = false;
	/* A device that is merely slow to appear at boot has not changed its e-paper. */
	if (task->kind != TASK_OPEN)
		panel->record->glass_known = false;
	/* With a loose BUSY wire each retry fails, and wears the glass all the same. */
	if (task->wore_glass) {
		policy_count_refresh(&panel->policy, task->update.kind, panel->started);
		store_checkpoint(panel->store);
	}
}

static cJSON *result_of(const struct panel *panel, struct task *task)
{
	if (task->kind == TASK_CONTROLS)
		return report_values(panel);
	if (task->kind == TASK_REFRESH)
		return NULL;

	cJSON *result = cJSON_CreateObject();
	if (task->kind == TASK_DIAGNOSE) {
		cJSON_AddStringToObject(result, "panel", panel->settings->name);
		cJSON_AddItemToObject(result, "checks", g_steal_pointer(&task->checks));
	} else {
		cJSON_AddStringToObject(result, "state", report_state(panel));
	}
	return result;
}

void finish_task(struct panel *panel)
{
	struct task *task = &panel->worker.task;
	enum health before = panel->health;

	if (before == HEALTH_HUNG)
		panel->health = HEALTH_FAILED;
	if (task->has_temperature) {
		panel->has_temperature = true;
		panel->temperature = task->temperature;
	}

	if (task->failed) {
		take_in_failure(panel, task);
	} else if (task->kind == TASK_DIAGNOSE) {
		take_in_diagnosis(panel);
	} else {
		take_in_success(panel, task);
	}

	g_autoptr(cJSON) result = result_of(panel, task);
	waiters_finish(&panel->served, &(struct outcome){
					       .error = task->failed ? &task->error : NULL,
					       .kind = panel->choice.kind,
					       .note = panel->choice.note,
					       .result = result,
				       });
	panel->stopped = task->kind == TASK_CLOSE;
	if (panel->stopped || panel->health != before)
		panel->hooks.condition_changed(panel->hooks.data);
}

void finish_as_hung(struct panel *panel)
{
	const struct panel_settings *settings = panel->settings;
	struct error err;

	error_set(
		&err, ERROR_DEVICE,
		"panel %s: %s has not answered for %.0f s, so its kernel driver is probably stuck; "
		"see dmesg, and restart epdd or the board",
		settings->name, settings->device ? settings->device : "the device",
		usec_to_seconds(clock_now() - panel->started));
	report_failure(panel, &err);
	panel->health = HEALTH_HUNG;
	panel->record->glass_known = false;
	waiters_finish(&panel->served, &(struct outcome){ .error = &err });
	schedule_fail_orders(panel, &err);
	panel->hooks.condition_changed(panel->hooks.data);
}
