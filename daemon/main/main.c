/* SPDX-License-Identifier: MIT */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/cjson.h"
#include "base/log.h"
#include "main/commands.h"

#define EXIT_USAGE 2

static int run(const struct options *options, struct error *err)
{
	if (options->version) {
		puts("epdd " EPDD_VERSION);
		return 0;
	}
	if (options->list_models)
		return command_list_models(options, err);
	if (options->diagnose)
		return command_diagnose(options, err);
	if (options->check)
		return command_check(options, err);
	if (options->replay)
		return command_replay(options, err);
	return command_serve(options, err);
}

/* There is no setlocale(): numbers and letter case must mean the same everywhere. */
int main(int argc, char **argv)
{
	struct options options;
	struct error err;
	int status = EXIT_USAGE;

	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	json_use_glib_memory();

	if (options_parse(&options, argc, argv, &err) == 0) {
		log_open(options.verbose);
		status = run(&options, &err) < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
	}
	if (status != EXIT_SUCCESS)
		log_failure(NULL, &err);
	options_release(&options);
	return status;
}
