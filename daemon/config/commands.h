/* SPDX-License-Identifier: MIT */
/* The lists of commands in a model file. */
#pragma once

#include "config/controller.h"
#include "config/keys.h"

/* The longest is the SSD1683's waveform, of 227 bytes. */
#define COMMAND_MAX_PARAMS 255

struct command {
	uint8_t opcode;
	uint8_t n_params;
	uint8_t params[COMMAND_MAX_PARAMS];
	uint64_t delay; /* after it */
};

struct commands {
	struct command *items;
	size_t count;
};

/* `send`, `data` and `delay`, which fill a struct commands. */
extern const struct key command_keys[];

/* Refuses what would harm the chip or defeat the driver, once keys_read() has stored the list. */
int commands_check(const struct commands *commands, const struct ini_section *section,
		   enum controller controller, struct error *err);

/* The last command with this opcode, or NULL. */
const struct command *commands_find(const struct commands *commands, uint8_t opcode);

/* Modules that look like a UC8151's carry an SSD1680, on which some of its commands program OTP. */
bool commands_harm_look_alike(const struct commands *commands);
