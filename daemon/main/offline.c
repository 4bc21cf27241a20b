/* SPDX-License-Identifier: MIT */
/* What epdd does for people and for epdctl while no daemon need run. */
#include "main/commands.h"

#include <stdio.h>
#include <string.h>

#include "base/cjson.h"
#include "device/device.h"
#include "draw/draw.h"
#include "panel/fleet.h"
#include "port/trace/trace.h"

static void print_json(const cJSON *value)
{
	g_autofree char *text = cJSON_PrintUnformatted(value);

	puts(text);
}

/* The daemon starts without a font, since it may be installed later and pictures need none. */
static struct settings *load_and_check_fonts(const struct options *options, struct error *err)
{
	struct settings *settings = options_load_settings(options, err);

	for (unsigned i = 0; settings && i < settings->panels->len; i++) {
		const struct panel_settings *panel = settings->panels->pdata[i];

		if (panel->font && draw_check_font(panel->font, err) < 0) {
			error_prefix(err, "panel %s: font", panel->name);
			g_clear_pointer(&settings, settings_free);
		}
	}
	draw_release_thread();
	return settings;
}

int command_check(const struct options *options, struct error *err)
{
	struct settings *settings = load_and_check_fonts(options, err);

	if (!settings)
		return -1;
	if (settings->panels->len == 0)
		puts("The settings are valid, but " FLEET_EMPTY_ADVICE ".");
	for (unsigned i = 0; i < settings->panels->len; i++) {
		const struct panel_settings *panel = settings->panels->pdata[i];

		printf("panel %s: %s, %s%s: valid\n", panel->name, panel->model->name,
		       interface_names[panel->interface], panel->simulated ? ", simulated" : "");
	}
	settings_free(settings);
	return 0;
}

int command_list_models(const struct options *options, struct error *err)
{
	g_autoptr(cJSON) choices = settings_describe_choices(options->config, err);

	if (!choices)
		return -1;
	print_json(choices);
	return 0;
}

static cJSON *check_settings(const struct settings *settings, const struct error *problem)
{
	bool good = settings && settings->panels->len > 0;
	cJSON *check = cJSON_CreateObject();

	cJSON_AddStringToObject(check, "name", "settings");
	cJSON_AddStringToObject(check, "status", good ? "ok" : "failed");
	if (good) {
		cJSON_AddStringToObject(check, "message", "the settings are valid");
	} else if (settings) {
		cJSON_AddStringToObject(check, "message", "no panel is set up");
		cJSON_AddStringToObject(check, "remedy", FLEET_EMPTY_REMEDY);
	} else {
		cJSON_AddStringToObject(check, "message", problem->message);
		cJSON_AddStringToObject(
			check, "remedy",
			"mend that, then run `sudo systemctl reload-or-restart epdd`");
	}
	return check;
}

static void check_wiring(cJSON *checks, struct panel_settings *settings)
{
	struct device *device = device_new(settings, NULL);
	g_autoptr(cJSON) found = device_diagnose(device);

	device_free(device);
	for (cJSON *check; (check = cJSON_DetachItemFromArray(found, 0));) {
		cJSON_AddStringToObject(check, "panel", settings->name);
		cJSON_AddItemToArray(checks, check);
	}
}

int command_diagnose(const struct options *options, struct error *err)
{
	struct settings *settings = options_load_settings(options, err);
	g_autoptr(cJSON) report = cJSON_CreateObject();
	cJSON *checks = cJSON_AddArrayToObject(report, "checks");
	int failures = 0;

	cJSON_AddItemToArray(checks, check_settings(settings, err));
	for (unsigned i = 0; settings && !options->check && i < settings->panels->len; i++)
		check_wiring(checks, settings->panels->pdata[i]);
	if (settings)
		settings_free(settings);
	print_json(report);

	for (const cJSON *check = checks->child; check; check = check->next)
		failures +=
			strcmp(cJSON_GetObjectItem(check, "status")->valuestring, "failed") == 0;
	return failures ? error_set(err, ERROR_DEVICE, "checks that failed: %d", failures) : 0;
}

int command_replay(const struct options *options, struct error *err)
{
	if (!options->simulate || strchr(options->simulate, ','))
		return error_set(err, ERROR_INVALID_PARAMS,
				 "--replay needs one model to play to; add --simulate MODEL");

	struct settings *settings = options_load_settings(options, err);
	if (!settings)
		return -1;

	int pictures = trace_replay(settings->panels->pdata[0], options->replay, err);
	settings_free(settings);
	if (pictures < 0)
		return -1;
	printf("No rule was breached. Pictures that matched: %d\n", pictures);
	return 0;
}
