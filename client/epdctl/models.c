/* SPDX-License-Identifier: MIT */
#include <string.h>

#include "client/epdctl/epdd.h"
#include "client/epdctl/verbs.h"

/* "a, b" of a list of strings, or "key=a key=b" of an object of them; to free(). */
static char *join_strings(const cJSON *parent)
{
	char *text = format_text("%s", "");
	const cJSON *item;

	cJSON_ArrayForEach(item, parent) {
		auto_text char *start = text;
		const char *value = cJSON_IsString(item) ? item->valuestring : "";

		text = item->string ? format_text("%s%s%s=%s", start, *start ? " " : "",
						  item->string, value)
				    : format_text("%s%s%s", start, *start ? ", " : "", value);
	}
	return text;
}

/* To free(). */
static char *model_row(const cJSON *model)
{
	auto_text char *aliases = join_strings(cJSON_GetObjectItem(model, "aliases"));

	return format_text("%s\t%.0fx%.0f\t%s\t%s\t%s\t%s%s%s%s", json_text(model, "name"),
			   cJSON_GetNumberValue(cJSON_GetObjectItem(model, "width")),
			   cJSON_GetNumberValue(cJSON_GetObjectItem(model, "height")),
			   json_text(model, "colors"), json_text(model, "controller"),
			   json_text(model, "evidence"), json_text(model, "title"),
			   *aliases ? " (also " : "", aliases, *aliases ? ")" : "");
}

static void keep_mentions(cJSON *models, const char *word)
{
	for (int i = cJSON_GetArraySize(models) - 1; i >= 0; i--) {
		auto_text char *row = model_row(cJSON_GetArrayItem(models, i));

		if (!strcasestr(row, word))
			cJSON_DeleteItemFromArray(models, i);
	}
}

static void print_models(const cJSON *models)
{
	struct table table = { 0 };
	const cJSON *model;

	table_add(&table, "MODEL\tSIZE\tCOLORS\tCONTROLLER\tEVIDENCE\tMODULE");
	cJSON_ArrayForEach(model, models) {
		auto_text char *row = model_row(model);

		table_add(&table, "%s", row);
	}
	table_print(&table);
}

static void print_wirings(const cJSON *wirings)
{
	struct table table = { 0 };
	const cJSON *wiring;

	table_add(&table, "WIRING\tDEVICE\tLINES\tBOARD");
	cJSON_ArrayForEach(wiring, wirings) {
		auto_text char *lines = join_strings(cJSON_GetObjectItem(wiring, "lines"));

		table_add(&table, "%s\t%s\t%s\t%s", json_text(wiring, "name"),
			  json_text(wiring, "device"), lines, json_text(wiring, "title"));
	}
	table_print(&table);
}

enum status run_models(struct command *command)
{
	auto_text char *complaint = NULL;
	auto_json cJSON *catalog = epdd_list_models(command->option[OPT_CONFIG].text, &complaint);
	cJSON *models = cJSON_GetObjectItem(catalog, "models");
	const char *word = command->argument_count > 0 ? command->arguments[0] : NULL;

	if (!catalog)
		return fail("%s", complaint);
	if (word)
		keep_mentions(models, word);
	if (word && cJSON_GetArraySize(models) == 0)
		return fail_as(EPD_ERROR_NOT_FOUND,
			       "no model mentions \"%s\"; `epdctl models` lists all", word);
	if (given(command, OPT_JSON)) {
		print_json(catalog);
		return STATUS_OK;
	}
	print_models(models);
	if (!word) {
		putchar('\n');
		print_wirings(cJSON_GetObjectItem(catalog, "wirings"));
	}
	return STATUS_OK;
}
