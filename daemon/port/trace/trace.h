/* SPDX-License-Identifier: MIT */
/* The wire as text, at the level of commands and data. docs/simulator.md has the format. */
#pragma once

#include "config/settings.h"
#include "port/port.h"

/* Wraps `port`, which it then owns even on failure, and appends what crosses it to `path`. */
struct port *trace_port_open(struct port *port, const struct panel_settings *settings,
			     const char *path, struct error *err);

/*
 * Plays a trace, which may be packed with xz, into a new simulated module, and writes the glass
 * to the panel's sim-output. Fails at the first breach, or picture that is not as expected.
 * Returns how many pictures were expected.
 */
int trace_replay(const struct panel_settings *settings, const char *path, struct error *err);
