/* SPDX-License-Identifier: MIT */
/* A module on the bench: a model of its controller and glass, which outlives any port to it. */
#pragma once

#include <cJSON.h>

#include "config/settings.h"
#include "port/port.h"

struct sim;

/* `settings` must outlive it. E-paper starts out showing what its output file holds. */
struct sim *sim_new(const struct panel_settings *settings);
void sim_free(struct sim *sim);

struct port *sim_open_port(struct sim *sim, struct error *err);

/* Brings the output file up to date with the glass. Call it on the port's thread. */
void sim_write_glass(struct sim *sim);

/* These two are safe from any thread, and never wait for the port. */
void sim_set_fault(struct sim *sim, enum sim_fault fault);
cJSON *sim_describe(struct sim *sim);
