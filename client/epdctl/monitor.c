/* SPDX-License-Identifier: MIT */
#include <string.h>
#include <time.h>

#include "client/epdctl/call.h"
#include "client/epdctl/verbs.h"

struct monitor {
	bool json;
	int left; /* events to print; negative for no end */
};

static void print_event(const struct epd_record *event)
{
	char clock[sizeof("23:59:59")];
	time_t now = time(NULL);
	const char *panel = record_text(event, "panel");

	strftime(clock, sizeof(clock), "%T", localtime(&now));

	auto_text char *line =
		format_text("%s %s %s", clock, *panel ? panel : "-", record_text(event, "type"));
	for (size_t i = 0; i < epd_record_get_count(event, NULL); i++) {
		const struct epd_record *member = epd_record_get_item(event, NULL, i);
		const char *key = epd_record_get_key(member);

		if (strcmp(key, "panel") == 0 || strcmp(key, "type") == 0)
			continue;

		auto_text char *start = line, *value = record_as_text(member);
		line = format_text("%s %s=%s", start, key, value);
	}
	print_line("%s", line);
}

static void on_event(struct epd_client *client, enum epd_event type, const struct epd_record *event,
		     void *data)
{
	struct monitor *monitor = data;

	(void)client;
	(void)type;
	if (monitor->left == 0)
		return;
	if (monitor->left > 0)
		monitor->left--;
	if (monitor->json)
		print_record(event);
	else
		print_event(event);
}

enum status run_monitor(struct command *command)
{
	auto_request struct epd_request *request = epd_request_new_subscribe(command->client);
	struct monitor monitor = {
		.json = given(command, OPT_JSON),
		.left = given(command, OPT_COUNT) ? command->option[OPT_COUNT].number : -1,
	};

	if (given(command, OPT_EVENT))
		epd_subscribe_add_event(request,
					EPD_EVENT_REFRESH + command->option[OPT_EVENT].number);
	epd_client_set_event_handler(command->client, on_event, &monitor);

	enum status status = call(command, request);
	while (status == STATUS_OK && monitor.left != 0 && fflush(stdout) == 0)
		if (epd_client_wait(command->client, EPD_FOREVER) < 0)
			status = fail_client(command->client);
	return status;
}
