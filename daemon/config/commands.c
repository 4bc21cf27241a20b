/* SPDX-License-Identifier: MIT */
#include "config/commands.h"

#include <string.h>

#include "proto/number.h"

#define MAX_COMMANDS 128
#define MAX_DELAY (USEC_PER_SEC / 2)

#define UC8151_FIRST_TABLE 0x20
#define UC8151_LAST_TABLE 0x24
#define ST7565_BOOSTER 0xf8
#define UC1701_ADVANCED_CONTROL 0xfa

/* What each driver sends by itself: power, sleep, addresses, pixels, and what has a key. */
static const struct {
	enum family family;
	uint8_t first, last;
} drivers_own[] = {
	{ FAMILY_UC8151, 0x02, 0x02 },	{ FAMILY_UC8151, 0x04, 0x05 },
	{ FAMILY_UC8151, 0x07, 0x07 },	{ FAMILY_UC8151, 0x10, 0x13 },
	{ FAMILY_UC8151, 0x17, 0x17 },	{ FAMILY_UC8151, 0x61, 0x61 },
	{ FAMILY_UC8151, 0x80, 0x80 },	{ FAMILY_UC8151, 0x90, 0x92 },
	{ FAMILY_SSD168X, 0x01, 0x01 }, { FAMILY_SSD168X, 0x10, 0x12 },
	{ FAMILY_SSD168X, 0x20, 0x20 }, { FAMILY_SSD168X, 0x22, 0x22 },
	{ FAMILY_SSD168X, 0x24, 0x26 }, { FAMILY_SSD168X, 0x44, 0x4f },
	{ FAMILY_ST7565, 0x00, 0x2f },	{ FAMILY_ST7565, 0x81, 0x81 },
	{ FAMILY_ST7565, 0xa0, 0xa1 },	{ FAMILY_ST7565, 0xa4, 0xe2 },
	{ FAMILY_DCS, 0x01, 0x01 },	{ FAMILY_DCS, 0x10, 0x11 },
	{ FAMILY_DCS, 0x20, 0x21 },	{ FAMILY_DCS, 0x28, 0x2c },
	{ FAMILY_DCS, 0x36, 0x36 },	{ FAMILY_DCS, 0x38, 0x3c },
	{ FAMILY_DCS, 0x4f, 0x4f },	{ FAMILY_DCS, 0x51, 0x51 },
};

static int parse_byte(const char *word, uint8_t *ret_byte, struct error *err)
{
	const char *digits = g_ascii_strncasecmp(word, "0x", 2) == 0 ? word + 2 : word;
	size_t length = strspn(digits, "0123456789abcdefABCDEF");

	/* A lone digit could be a slip for either half of a byte, unless it is written as in C. */
	if (digits[length] || length > 2 || length < (digits == word ? 2 : 1))
		return error_set(err, ERROR_SETTINGS,
				 "\"%.20s\" is not a byte; write two hex digits each, as in 3C 05",
				 word);
	*ret_byte = (uint8_t)g_ascii_strtoull(digits, NULL, 16);
	return 0;
}

static int append_params(struct command *command, char **words, struct error *err)
{
	for (; *words; words++) {
		if (command->n_params == COMMAND_MAX_PARAMS)
			return error_set(err, ERROR_SETTINGS,
					 "a command takes at most %d bytes after its opcode",
					 COMMAND_MAX_PARAMS);
		if (parse_byte(*words, &command->params[command->n_params++], err) < 0)
			return -1;
	}
	return 0;
}

static char **split_bytes(const char *text)
{
	g_autofree char *bytes = g_strndup(text, strcspn(text, "#;"));

	return key_split_list(g_strdelimit(bytes, ":", ' '));
}

static int parse_send(const char *text, void *field, struct error *err)
{
	struct commands *commands = field;
	g_auto(GStrv) words = split_bytes(text);
	struct command command = { 0 };

	if (commands->count == MAX_COMMANDS)
		return error_set(err, ERROR_SETTINGS, "a list holds at most %d commands",
				 MAX_COMMANDS);
	if (parse_byte(words[0] ? words[0] : text, &command.opcode, err) < 0 ||
	    append_params(&command, words + 1, err) < 0)
		return -1;
	commands->items = g_renew(struct command, commands->items, commands->count + 1);
	commands->items[commands->count++] = command;
	return 0;
}

static struct command *open_command(struct commands *commands, struct error *err)
{
	if (commands->count && !commands->items[commands->count - 1].delay)
		return &commands->items[commands->count - 1];
	error_set(err, ERROR_SETTINGS, "this line must follow a send or data line");
	return NULL;
}

static int parse_data(const char *text, void *field, struct error *err)
{
	struct command *command = open_command(field, err);
	g_auto(GStrv) words = split_bytes(text);

	return command ? append_params(command, words, err) : -1;
}

static int parse_delay(const char *text, void *field, struct error *err)
{
	static const struct key delay = { KEY("delay", KEY_DURATION, struct command, delay),
					  .max = MAX_DELAY };
	struct command *command = open_command(field, err);

	return command ? key_store(&delay, text, command, err) : -1;
}

const struct key command_keys[] = {
	{ .name = "send", .type = KEY_CUSTOM, .parse = parse_send, .repeats = true },
	{ .name = "data", .type = KEY_CUSTOM, .parse = parse_data, .repeats = true },
	{ .name = "delay", .type = KEY_CUSTOM, .parse = parse_delay, .repeats = true },
	{ 0 },
};

static int check_command(const struct command *command, enum controller controller,
			 struct error *err)
{
	enum family family = controller_facts[controller].family;
	uint8_t opcode = command->opcode;

	if (controller_check_command(controller, opcode, command->params, command->n_params, err) <
	    0)
		return -1;
	for (size_t i = 0; i < G_N_ELEMENTS(drivers_own); i++)
		if (drivers_own[i].family == family && opcode >= drivers_own[i].first &&
		    opcode <= drivers_own[i].last)
			return error_set(err, ERROR_SETTINGS,
					 "command %02X is the driver's to send, from the model's "
					 "keys; remove it",
					 opcode);

	/* These chips would run a surplus byte as a command, unchecked. */
	int n_params = opcode == ST7565_BOOSTER || opcode == UC1701_ADVANCED_CONTROL;
	if (family == FAMILY_ST7565 && command->n_params != n_params)
		return error_set(err, ERROR_SETTINGS,
				 "command %02X takes %s after it; give each command its own line",
				 opcode, n_params ? "one byte" : "no byte");
	return 0;
}

int commands_check(const struct commands *commands, const struct ini_section *section,
		   enum controller controller, struct error *err)
{
	const struct command *command = commands->items;

	for (unsigned i = 0; i < section->entries->len; i++) {
		const struct ini_entry *entry = section->entries->pdata[i];

		if (strcmp(entry->key, "send") == 0 &&
		    check_command(command++, controller, err) < 0)
			return ini_blame(&entry->place, err);
	}
	return 0;
}

const struct command *commands_find(const struct commands *commands, uint8_t opcode)
{
	for (size_t i = commands->count; i > 0; i--)
		if (commands->items[i - 1].opcode == opcode)
			return &commands->items[i - 1];
	return NULL;
}

bool commands_harm_look_alike(const struct commands *commands)
{
	struct error reason;

	for (size_t i = 0; i < commands->count; i++) {
		const struct command *each = &commands->items[i];

		if ((each->opcode >= UC8151_FIRST_TABLE && each->opcode <= UC8151_LAST_TABLE) ||
		    controller_check_command(CONTROLLER_SSD1680, each->opcode, each->params,
					     each->n_params, &reason) < 0)
			return true;
	}
	return false;
}
