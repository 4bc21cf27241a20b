/* SPDX-License-Identifier: MIT */
#include <pwd.h>

#include "client/epdctl/drawing.h"
#include "client/epdctl/verbs.h"

static void add_layer_row(struct table *table, const struct epd_record *layer)
{
	uid_t uid = (uid_t)epd_record_get_int(layer, "owner");
	const struct passwd *user = getpwuid(uid);
	auto_text char *owner = user ? format_text("%s", user->pw_name) : format_text("%u", uid);
	auto_text char *life =
		epd_record_has(layer, "ttl")
			? format_text("%.0f s", epd_record_get_double(layer, "ttl"))
			: format_text("%s", epd_record_get_bool(layer, "tied") ? "with its program"
									       : "for good");

	table_add(table, "%s\t%d,%d,%d,%d\t%d\t%s\t%s\t%s", record_text(layer, "name"),
		  (int)epd_record_get_int(layer, "x"), (int)epd_record_get_int(layer, "y"),
		  (int)epd_record_get_int(layer, "w"), (int)epd_record_get_int(layer, "h"),
		  (int)epd_record_get_int(layer, "z"),
		  epd_record_get_bool(layer, "hidden") ? "hidden" : "shown", owner, life);
}

enum status run_layer_list(struct command *command)
{
	auto_request struct epd_request *request = epd_request_new_layer_list(command->client);

	return call_and_tabulate(command, request, "layers", "NAME\tBOX\tZ\tSTATE\tOWNER\tLASTS",
				 add_layer_row);
}

enum status run_layer_set(struct command *command)
{
	auto_request struct epd_request *request =
		epd_request_new_layer_set(command->client, command->arguments[0]);
	struct box at = command->option[OPT_AT].box;

	if (given(command, OPT_AT))
		epd_layer_set_position(request, at.x, at.y);
	apply_layer_options(command, request);
	apply_refresh_options(command, request);
	return call_and_print(command, request);
}

static enum status set_hidden(struct command *command, bool hidden)
{
	const char *name = command->arguments[0];
	auto_request struct epd_request *list = epd_request_new_layer_list(command->client);
	enum status status = call(command, list);

	if (status != STATUS_OK)
		return status;
	/* The daemon would make a layer of a mistyped name. */
	if (!find_layer(list, name))
		return fail_as(EPD_ERROR_NOT_FOUND,
			       "there is no layer \"%s\"; `epdctl layer list` shows them", name);

	auto_request struct epd_request *request = epd_request_new_layer_set(command->client, name);
	epd_layer_set_hidden(request, hidden);
	apply_refresh_options(command, request);
	return call_and_print(command, request);
}

enum status run_layer_hide(struct command *command)
{
	return set_hidden(command, true);
}

enum status run_layer_show(struct command *command)
{
	return set_hidden(command, false);
}

enum status run_layer_remove(struct command *command)
{
	auto_request struct epd_request *request =
		epd_request_new_layer_remove(command->client, command->arguments[0]);

	apply_refresh_options(command, request);
	return call_and_print(command, request);
}
