/* SPDX-License-Identifier: MIT */
/*
 * A record as one run of bytes, for the disk:
 *
 *   "epdd state\n", the MD5 of all that follows its line, "\n"
 *   the JSON index, "\n"
 *   the pixels of the base and of each layer in the index
 *   after a clean stop, the frame that the glass shows
 */
#pragma once

#include "state/record.h"

/* Quick, so that it can run on the loop. The result still needs snapshot_seal(). */
GByteArray *snapshot_take(const struct record *record, const struct panel_settings *settings,
			  bool with_shown);
void snapshot_seal(uint8_t *bytes, size_t length);

/* Fills an empty record; release it even after a failure. */
int snapshot_restore(struct record *record, const struct panel_settings *settings,
		     const uint8_t *bytes, size_t length, struct canvas_memory memory,
		     struct error *err);
