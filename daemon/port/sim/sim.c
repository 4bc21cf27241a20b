/* SPDX-License-Identifier: MIT */
#include "port/sim/bench.h"

struct sim *sim_new(const struct panel_settings *settings)
{
	struct sim *sim = g_new0(struct sim, 1);

	sim->settings = settings;
	sim->module = module_new(settings);
	sim->fault = settings->sim.fault;
	pace_init(&sim->pace, settings->sim.time_scale);
	pthread_mutex_init(&sim->lock, NULL);
	pthread_cond_init(&sim->fault_changed, NULL);
	sim_publish(sim);
	return sim;
}

void sim_free(struct sim *sim)
{
	if (!sim)
		return;
	module_free(sim->module);
	pthread_cond_destroy(&sim->fault_changed);
	pthread_mutex_destroy(&sim->lock);
	g_free(sim);
}

void sim_publish(struct sim *sim)
{
	pthread_mutex_lock(&sim->lock);
	sim->published_state = *module_state(sim->module);
	sim->published_counts = sim->counts;
	pthread_mutex_unlock(&sim->lock);
}

void sim_write_glass(struct sim *sim)
{
	module_write_glass(sim->module);
	sim_publish(sim);
}

void sim_set_fault(struct sim *sim, enum sim_fault fault)
{
	pthread_mutex_lock(&sim->lock);
	sim->fault = fault;
	pthread_cond_broadcast(&sim->fault_changed);
	pthread_mutex_unlock(&sim->lock);
}

enum sim_fault sim_get_fault(struct sim *sim)
{
	pthread_mutex_lock(&sim->lock);
	enum sim_fault fault = sim->fault;
	pthread_mutex_unlock(&sim->lock);

	return fault;
}

void sim_wait_while_fault(struct sim *sim, enum sim_fault fault)
{
	pthread_mutex_lock(&sim->lock);
	while (sim->fault == fault)
		pthread_cond_wait(&sim->fault_changed, &sim->lock);
	pthread_mutex_unlock(&sim->lock);
}

cJSON *sim_describe(struct sim *sim)
{
	pthread_mutex_lock(&sim->lock);
	struct chip_state state = sim->published_state;
	struct port_counts counts = sim->published_counts;
	enum sim_fault fault = sim->fault;
	pthread_mutex_unlock(&sim->lock);

	cJSON *object = chip_state_describe(&state);

	cJSON_AddStringToObject(object, "fault", sim_fault_names[fault]);
	cJSON_AddNumberToObject(object, "bytes", (double)counts.bytes);
	cJSON_AddNumberToObject(object, "calls", (double)counts.calls);
	cJSON_AddNumberToObject(object, "delay", (double)counts.delay / USEC_PER_SEC);
	cJSON_AddNumberToObject(object, "port_time", (double)counts.port_time / NSEC_PER_SEC);
	return object;
}
