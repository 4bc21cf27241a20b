/* SPDX-License-Identifier: MIT */
/* What a family of controllers provides, and the steps that all of them are built from. */
#pragma once

#include "bus/bus.h"
#include "driver/driver.h"
#include "proto/number.h"

#define MSEC(n) ((n)*USEC_PER_MSEC)

enum chip_state {
	CHIP_UNKNOWN, /* at first, and after a failure */
	CHIP_ASLEEP,
	CHIP_AWAKE,
};

struct driver {
	const struct panel_settings *settings;
	const struct model *model;
	const struct controller_facts *facts;
	const struct chip_ops *ops;
	struct port *port;
	struct bus *bus;
	struct controls controls;

	enum chip_state state;
	bool powered;
	bool busy_answered; /* BUSY has been seen to assert since the last failure */
	unsigned refreshes_started;
	bool te_warned;

	/* A reset clears these. */
	bool configured;
	bool holds_picture;	/* RAM, in each of its planes, equals the glass */
	bool lit;		/* LCD and OLED: the display is on */
	enum refresh last_kind; /* e-paper: whose commands are in force */
};

/* Members that a family has no use for are NULL. */
struct chip_ops {
	/* Waits until the chip takes commands; stands in for a reset line that is not wired. */
	int (*after_reset)(struct driver *driver, struct error *err);
	/* Sets the chip up, with the display off. */
	int (*start)(struct driver *driver, struct error *err);
	int (*show)(struct driver *driver, const struct update *update, struct error *err);
	int (*sleep)(struct driver *driver, struct error *err);

	/* LCD and OLED */
	int (*resume)(struct driver *driver, struct error *err); /* from sleep, still dark */
	int (*light)(struct driver *driver, struct error *err);
	int (*apply_controls)(struct driver *driver, struct error *err);

	/* E-paper */
	bool busy_level;
	size_t (*table_size)(uint8_t opcode); /* a model's shorter table is filled with zeros */
	bool (*needs_busy)(const struct model *model, enum refresh kind);
	int (*probe_busy)(struct driver *driver, struct error *err);
	int (*read_temperature)(struct driver *driver, double *ret_celsius, struct error *err);
};

extern const struct chip_ops uc8151_ops, ssd168x_ops, st7565_ops, dcs_ops;

static inline bool chip_has(const struct driver *driver, enum line line)
{
	return driver->port->lines & LINE_BIT(line);
}

/* Refuses a command that could change the chip for good, wherever it comes from. */
int chip_command(struct driver *driver, uint8_t opcode, const uint8_t *params, size_t n_params,
		 struct error *err);

/* chip_send(driver, err, opcode, parameter...) */
#define chip_send(driver, err, ...)                                                                \
	chip_send_bytes(driver, (const uint8_t[]){ __VA_ARGS__ },                                  \
			sizeof((const uint8_t[]){ __VA_ARGS__ }), err)
int chip_send_bytes(struct driver *driver, const uint8_t *bytes, size_t length, struct error *err);
int chip_send_list(struct driver *driver, const struct commands *commands, struct error *err);

/* Counts from when the last command has left. */
int chip_delay(struct driver *driver, uint64_t usec, struct error *err);

/* Does nothing where the line is not wired. */
int chip_set_line(struct driver *driver, enum line line, bool level, struct error *err);
int chip_pulse_reset(struct driver *driver, struct error *err);

/* Both power the chip if need be and reset it; a restart also sets it up. */
int chip_reset(struct driver *driver, struct error *err);
int chip_restart(struct driver *driver, struct error *err);

static inline uint8_t high_byte(int value)
{
	return (uint8_t)(value >> 8);
}

static inline uint8_t low_byte(int value)
{
	return (uint8_t)value;
}
