/* SPDX-License-Identifier: MIT */
#include "client/epdctl/checks.h"

#include <string.h>

#include "client/epdctl/epdd.h"
#include "client/lib/words.h"

static const char *const verdict_words[] = { "ok", "warning", "failed", NULL };

void checks_add(cJSON *checks, const char *name, enum verdict verdict, const char *remedy,
		const char *format, ...)
{
	cJSON *check = allocated(cJSON_CreateObject());
	va_list args;

	va_start(args, format);
	auto_text char *message = format_args(format, args);
	va_end(args);
	cJSON_AddStringToObject(check, "name", name);
	cJSON_AddStringToObject(check, "status", verdict_words[verdict]);
	cJSON_AddStringToObject(check, "message", message);
	if (remedy)
		cJSON_AddStringToObject(check, "remedy", remedy);
	cJSON_AddItemToArray(checks, check);
}

enum verdict check_verdict(const cJSON *check)
{
	int index = word_index(verdict_words, json_text(check, "status"));

	return index < 0 ? VERDICT_WARNING : index;
}

void checks_add_offline(cJSON *checks, const char *config, const char *panel, bool touch_hardware)
{
	auto_text char *complaint = NULL;
	auto_json cJSON *answer = epdd_diagnose(config, touch_hardware, &complaint);
	const cJSON *check;

	if (!answer)
		checks_add(checks, "settings", VERDICT_WARNING,
			   "run `epdd --check` where epdd is installed", "not checked: %s",
			   complaint);
	cJSON_ArrayForEach(check, cJSON_GetObjectItem(answer, "checks")) {
		const char *its_panel = json_text(check, "panel");

		if (!panel || !*its_panel || strcmp(its_panel, panel) == 0)
			cJSON_AddItemToArray(checks, cJSON_Duplicate(check, true));
	}
}

void checks_add_panel(cJSON *checks, struct command *command, const char *panel)
{
	auto_request struct epd_request *request = epd_request_new_diagnose(command->client);

	epd_request_set_panel(request, panel);
	if (call_silently(command, request) < 0) {
		checks_add(checks, "panel", VERDICT_FAILED,
			   "see `epdctl status` and `journalctl -u epdd`", "%s",
			   epd_client_get_error_message(command->client));
		return;
	}

	const struct epd_record *result = epd_request_get_result(request);
	for (size_t i = 0; i < epd_record_get_count(result, "checks"); i++) {
		cJSON *check = record_as_json(epd_record_get_item(result, "checks", i));

		cJSON_DeleteItemFromObject(check, "panel");
		cJSON_AddStringToObject(check, "panel", panel);
		cJSON_AddItemToArray(checks, check);
	}
}
