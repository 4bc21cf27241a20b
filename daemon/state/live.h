/* SPDX-License-Identifier: MIT */
/*
 * The copy of a panel's state that outlives a crash but not a boot. Layers are files mapped from
 * the runtime folder, so a drawing is safe as soon as it is in memory, and nothing is synced.
 */
#pragma once

#include "state/record.h"

struct live;

/* Never fails: without a usable folder, pixels get plain memory and a warning is logged. */
struct live *live_new(const char *runtime_dir, const char *panel);

/* Leaves the files. Release the record first. */
void live_free(struct live *live);

struct canvas_memory live_memory(struct live *live);

/* Returns 1 if an earlier run left a record, 0 if none. Release the record after a failure. */
int live_restore(struct live *live, struct record *record, const struct panel_settings *settings,
		 struct error *err);

/* Call after any change but one of pixels. */
void live_write_index(struct live *live, const struct record *record,
		      const struct panel_settings *settings);

/* Deletes the files. What is mapped stays usable. */
void live_discard(struct live *live);
