/* SPDX-License-Identifier: MIT */
#include "main/options.h"

#include <stdlib.h>
#include <unistd.h>

#include "proto/number.h"
#include "proto/socket-path.h"

#define SYSTEM_STATE_DIR "/var/lib/epdd"
#define LARGEST_TIME_SCALE 1000

#define EXAMPLES                                                                                   \
	"Without hardware:\n"                                                                      \
	"  epdd --simulate aes400300b00 --sim-output-dir . &\n"                                    \
	"  epdctl text Hello          # and open aes400300b00.png\n\n"                             \
	"See epdd(8) and epdd.conf(5).\n"

static int parse_flags(struct options *o, char **ret_time_scale, int argc, char **argv,
		       struct error *err)
{
	/* clang-format off */
	const GOptionEntry entries[] = {
		{ "config", 0, 0, G_OPTION_ARG_FILENAME, &o->config,
		  "The settings (default " SETTINGS_DEFAULT_PATH ")", "FILE" },
		{ "socket", 0, 0, G_OPTION_ARG_FILENAME, &o->socket,
		  "Where to listen", "PATH" },
		{ "state-dir", 0, 0, G_OPTION_ARG_FILENAME, &o->state_dir,
		  "Where pictures and counters are kept", "DIR" },
		{ "check", 0, 0, G_OPTION_ARG_NONE, &o->check,
		  "Validate the settings and exit", NULL },
		{ "simulate", 0, 0, G_OPTION_ARG_FILENAME, &o->simulate,
		  "Simulate these instead of reading settings", "MODEL[,...]" },
		{ "sim-output-dir", 0, 0, G_OPTION_ARG_FILENAME, &o->sim_output_dir,
		  "Write each simulated glass to DIR/NAME.png", "DIR" },
		{ "sim-time-scale", 0, 0, G_OPTION_ARG_FILENAME, ret_time_scale,
		  "Multiply simulated durations; 0 is instant", "N" },
		{ "trace", 0, 0, G_OPTION_ARG_FILENAME, &o->trace,
		  "Record what is sent to the panel", "FILE" },
		{ "replay", 0, 0, G_OPTION_ARG_FILENAME, &o->replay,
		  "Play a trace to a simulated panel and exit", "FILE" },
		{ "list-models", 0, 0, G_OPTION_ARG_NONE, &o->list_models,
		  "Print the models and wirings as JSON and exit", NULL },
		{ "diagnose", 0, 0, G_OPTION_ARG_NONE, &o->diagnose,
		  "Check settings and wiring, print JSON and exit", NULL },
		{ "verbose", 'v', 0, G_OPTION_ARG_NONE, &o->verbose,
		  "Log each refresh", NULL },
		{ "version", 0, 0, G_OPTION_ARG_NONE, &o->version,
		  "Print the version and exit", NULL },
		G_OPTION_ENTRY_NULL,
	};
	/* clang-format on */
	g_autoptr(GOptionContext) context = g_option_context_new(NULL);
	g_autoptr(GError) failure = NULL;

	g_option_context_set_summary(context,
				     "Drives e-paper, LCD and AMOLED panels for epdctl and "
				     "other programs.");
	g_option_context_set_description(context, EXAMPLES);
	g_option_context_add_main_entries(context, entries, NULL);
	if (!g_option_context_parse(context, &argc, &argv, &failure))
		return error_set(err, ERROR_INVALID_PARAMS, "%s; see epdd --help",
				 failure->message);
	if (argc > 1)
		return error_set(
			err, ERROR_INVALID_PARAMS,
			"unexpected \"%.60s\"; epdd takes only options, and epdctl the commands",
			argv[1]);
	return 0;
}

static const char *environment(const char *name)
{
	const char *value = g_getenv(name);

	return value && value[0] ? value : NULL;
}

static char *default_socket(void)
{
	char *own = geteuid() == 0 ? NULL : socket_user_path();
	char *path = g_strdup(own ? own : SOCKET_SYSTEM_PATH);

	free(own);
	return path;
}

static void fill_in_defaults(struct options *options)
{
	g_autofree char *usual_socket = default_socket();

	options->config_given = options->config != NULL;
	if (!options->config)
		options->config = g_strdup(SETTINGS_DEFAULT_PATH);
	if (!options->socket)
		options->socket =
			g_strdup(environment(SOCKET_ENV) ? environment(SOCKET_ENV) : usual_socket);

	/* A daemon with a state folder of its own must not meet another's live state. */
	if (environment("RUNTIME_DIRECTORY"))
		options->runtime_dir = g_strdup(environment("RUNTIME_DIRECTORY"));
	else if (options->state_dir)
		options->runtime_dir = g_strdup(options->state_dir);
	else
		options->runtime_dir = g_path_get_dirname(usual_socket);

	if (!options->state_dir)
		options->state_dir = g_strdup(environment("STATE_DIRECTORY"));
	if (!options->state_dir)
		options->state_dir =
			geteuid() == 0 ? g_strdup(SYSTEM_STATE_DIR)
				       : g_build_filename(g_get_user_state_dir(), "epdd", NULL);
}

int options_parse(struct options *options, int argc, char **argv, struct error *err)
{
	g_autofree char *time_scale = NULL;

	*options = (struct options){ .sim_time_scale = 1 };
	if (parse_flags(options, &time_scale, argc, argv, err) < 0)
		return -1;
	if ((time_scale || options->sim_output_dir) && !options->simulate)
		return error_set(err, ERROR_INVALID_PARAMS,
				 "--sim-output-dir and --sim-time-scale go with --simulate; in the "
				 "settings, use sim-output and sim-time-scale");

	const char *rest = time_scale ? number_scan(time_scale, &options->sim_time_scale) : "";
	if (!rest || *rest || options->sim_time_scale < 0 ||
	    options->sim_time_scale > LARGEST_TIME_SCALE)
		return error_set(err, ERROR_INVALID_PARAMS,
				 "--sim-time-scale takes a number from 0 to %d, such as 0.1",
				 LARGEST_TIME_SCALE);
	fill_in_defaults(options);
	return 0;
}

void options_release(struct options *options)
{
	g_free(options->config);
	g_free(options->socket);
	g_free(options->state_dir);
	g_free(options->runtime_dir);
	g_free(options->simulate);
	g_free(options->sim_output_dir);
	g_free(options->trace);
	g_free(options->replay);
}

struct settings *options_load_settings(const struct options *options, struct error *err)
{
	if (!options->simulate)
		return settings_load(options->config, options->config_given, err);

	struct settings *settings =
		settings_simulate(options->config, options->simulate, options->sim_output_dir, err);

	for (unsigned i = 0; settings && i < settings->panels->len; i++) {
		struct panel_settings *panel = settings->panels->pdata[i];

		panel->sim.time_scale = options->sim_time_scale;
	}
	if (settings && options->sim_output_dir)
		g_mkdir_with_parents(options->sim_output_dir, 0777);
	return settings;
}
