/* SPDX-License-Identifier: MIT */
/* A port that writes down what crosses it, and fails the test on a breach of port.h. */
#pragma once

#include "config/settings.h"
#include "port/port.h"

/*
 * `text` has one item after another, each followed by '|': "reset=0", "sleep 10000", "busy=1?",
 * "te", and a chip-select period as "c XX ..." (D/C low) or "d XX ...", cut after 12 bytes.
 */
struct wire_log {
	struct port port;
	GString *text;
	GPtrArray *periods; /* of GByteArray: the bytes of each chip-select period, uncut */
	uint32_t levels;
	bool locked;
	unsigned messages;

	unsigned failing_message; /* counted from 1; 0 for none */
	unsigned good_looks;	  /* this many waits for a low BUSY succeed */
	unsigned missed_looks;	  /* and then this many time out */
};

void wire_log_init(struct wire_log *log, uint32_t lines, size_t message_limit);
void wire_log_reset(struct wire_log *log);
void wire_log_clear(struct wire_log *log);

/* The settings of a panel with a shipped model's defaults; the caller unrefs the model. */
struct panel_settings settings_for(const char *model_name, uint32_t lines);
