/* SPDX-License-Identifier: MIT */
/* The inside of struct sim, which sim.c and its port share. */
#pragma once

#include <pthread.h>

#include "port/sim/module.h"
#include "port/sim/pace.h"
#include "port/sim/sim.h"

struct port_counts {
	uint64_t bytes, calls;
	uint64_t delay;	    /* microseconds of fixed sleeps */
	uint64_t port_time; /* nanoseconds */
};

struct sim {
	const struct panel_settings *settings;

	/* These belong to the port's thread. */
	struct module *module;
	struct pace pace;
	struct port_counts counts;

	pthread_mutex_t lock; /* over the rest; never held for long */
	pthread_cond_t fault_changed;
	enum sim_fault fault;
	struct chip_state published_state;
	struct port_counts published_counts;
};

/* Lets sim_describe() see the present state. */
void sim_publish(struct sim *sim);

enum sim_fault sim_get_fault(struct sim *sim);
void sim_wait_while_fault(struct sim *sim, enum sim_fault fault);
