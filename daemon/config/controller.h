/* SPDX-License-Identifier: MIT */
/* What is true of a controller whatever glass it drives. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

enum controller {
	CONTROLLER_UC8151,
	CONTROLLER_SSD1680,
	CONTROLLER_SSD1681,
	CONTROLLER_SSD1683,
	CONTROLLER_ST7565R,
	CONTROLLER_ST7567,
	CONTROLLER_UC1701,
	CONTROLLER_CO5300,
	CONTROLLER_SH8601,
	CONTROLLER_ST7789,
	CONTROLLER_ILI9341,
};

/* Controllers that share a command set, and so a driver. */
enum family {
	FAMILY_UC8151,
	FAMILY_SSD168X,
	FAMILY_ST7565,
	FAMILY_DCS,
};

struct controller_facts {
	double max_voltage; /* of the liquid crystal's drive; 0 where we have no formula for it */
	const char *forbidden; /* the opcodes that program OTP or start a factory test */
	enum family family;
	int ram_width, ram_height;
	int x_align, y_align; /* of a window's start and size */
	unsigned interfaces;  /* a bit for each enum interface */
	unsigned palettes;    /* a bit for each enum palette */
	uint32_t max_speed_hz;
	int temperature_bytes; /* of the sensor's reading; 0 without a sensor */
	bool paged;	       /* command FE turns to pages of factory registers */
	bool oled;
	bool high_brightness;
};

/* Both are indexed by enum controller; the names end in NULL. */
extern const char *const controller_names[];
extern const struct controller_facts controller_facts[];

/* Fails for a command that could change the chip for good. */
int controller_check_command(enum controller controller, uint8_t opcode, const uint8_t *params,
			     size_t n_params, struct error *err);
