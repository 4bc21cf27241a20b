/* SPDX-License-Identifier: MIT */
/* For the simulator's tests: a bare host on a simulated port. */
#pragma once

#include "port/sim/sim.h"
#include "sim-bench.h"

#define BYTES(...) (const uint8_t[]){ __VA_ARGS__ }, sizeof((const uint8_t[]){ __VA_ARGS__ })

struct host {
	struct panel_settings settings;
	struct sim *sim;
	struct port *port;
	struct error err;
};

/* Uses host->settings. */
void host_open(struct host *host);
void host_close(struct host *host);

void host_set(struct host *host, enum line line, bool level);
void host_sleep(struct host *host, uint64_t msec);
void host_reset(struct host *host);
int host_wait_busy(struct host *host, bool level, uint64_t msec);

/* One chip-select period on one lane. */
int host_send(struct host *host, const uint8_t *bytes, size_t count);

/* On 4-wire: the first byte is a command and the rest its data. */
void host_command(struct host *host, const uint8_t *bytes, size_t count);

/* A number or a boolean of sim_describe(). */
double host_status(struct host *host, const char *name);

/* The last breach must have these words; with NULL there must be none. */
void host_expect_breach(struct host *host, const char *words);

/* Needs settings.sim.output. */
uint32_t host_pixel(struct host *host, int x, int y);
