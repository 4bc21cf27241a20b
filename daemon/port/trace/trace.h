/* SPDX-License-Identifier: MIT */
#pragma once

#include "config/settings.h"
#include "port/port.h"

/* Wraps `port`, which it then owns even on failure, and appends what crosses it to `path`. */
struct port *trace_port_open(struct port *port, const struct panel_settings *settings,
			     const char *path, struct error *err);
