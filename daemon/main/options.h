/* SPDX-License-Identifier: MIT */
/* epdd's command line, with the defaults filled in. */
#pragma once

#include <stdbool.h>

#include "config/settings.h"

struct options {
	char *config;
	bool config_given;
	char *socket, *state_dir, *runtime_dir;
	char *simulate, *sim_output_dir;
	double sim_time_scale;
	char *trace, *replay;
	gboolean check, diagnose, list_models, verbose, version;
};

/* Exits after --help. Release the options even after a failure. */
int options_parse(struct options *options, int argc, char **argv, struct error *err);
void options_release(struct options *options);

/* The settings files, or the panels of --simulate. */
struct settings *options_load_settings(const struct options *options, struct error *err);
