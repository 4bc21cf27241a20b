/* SPDX-License-Identifier: MIT */
/* When and how to refresh, and what an idle panel needs. Pure logic: the time is passed in. */
#pragma once

#include "config/model.h"
#include "panel/change.h"
#include "state/history.h"

struct policy {
	const struct care *care;
	struct history *history;
	bool lit; /* LCD or OLED: no ghosting, and no picture without power */
	bool can_partial, can_fast;
};

struct choice {
	enum refresh kind;
	const char *note; /* why it is not the kind that was asked for, or NULL */
};

struct choice policy_choose(const struct policy *policy, enum refresh asked, struct change change);

/* The time before which min-interval holds a refresh back; 0 if it does not. */
uint64_t policy_held_until(const struct policy *policy);

void policy_count_refresh(const struct policy *policy, enum refresh kind, uint64_t started);

enum chore {
	CHORE_SLEEP,
	CHORE_DIM,
	CHORE_REPEAT, /* the same picture again, in full */
	CHORE_SHIFT,
	CHORE_COUNT,
};

struct idleness {
	bool awake, dimmed, has_picture;
	uint64_t last_use; /* a change, a wake or a touch */
	uint64_t
		last_full; /* the whole picture was sent, or that was tried, or the panel started */
	uint64_t last_shift;
};

/* When the chore is due, or USEC_NEVER. */
uint64_t policy_chore_due(const struct policy *policy, const struct idleness *idle,
			  enum chore chore);
