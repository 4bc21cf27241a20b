/* SPDX-License-Identifier: MIT */
/* One output of a backlight: a GPIO line, an LED class device or a PWM channel. */
#pragma once

#include "config/settings.h"

#define PRIMARIES 3

/* What a light is asked for. */
struct glow {
	double levels[PRIMARIES]; /* red, green and blue, from 0 to 1 */
};

struct light {
	int (*set)(struct light *light, const struct glow *glow, struct error *err);
	void (*free)(struct light *light);
	enum light_role role;
	bool active_low;
};

/* `class_dir` is /sys/class. The caller fills in `role` and `active_low`. */
struct light *light_gpio_open(const struct panel_settings *settings, enum light_role role,
			      struct error *err);
struct light *light_led_open(const struct light_settings *settings, const char *class_dir,
			     struct error *err);
struct light *light_pwm_open(const struct light_settings *settings, uint32_t hertz,
			     const char *class_dir, struct error *err);

/* The value from 0 to `max` that gives a light in this role its share of `glow`. */
uint32_t glow_value(const struct glow *glow, enum light_role role, uint32_t max);

/* The same for a light's own role, turned round if it is active low. */
uint32_t light_value(const struct light *light, const struct glow *glow, uint32_t max);
