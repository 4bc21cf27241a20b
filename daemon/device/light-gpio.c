/* SPDX-License-Identifier: MIT */
#include "device/light.h"

#include "port/linux/chips.h"
#include "port/linux/outputs.h"

struct gpio_light {
	struct light light;
	struct outputs *line;
};

static int set(struct light *light, const struct glow *glow, struct error *err)
{
	return outputs_set(((struct gpio_light *)light)->line, 1, light_value(light, glow, 1), err);
}

static void free_light(struct light *light)
{
	outputs_release(((struct gpio_light *)light)->line);
	g_free(light);
}

struct light *light_gpio_open(const struct panel_settings *settings, enum light_role role,
			      struct error *err)
{
	struct chips *chips = chips_open(settings->gpiochip, err);
	struct outputs *line = NULL;
	struct pin pin;

	if (!chips)
		return NULL;
	if (chips_find(chips, light_names[role], settings->backlight.lights[role].name, &pin,
		       err) == 0)
		line = outputs_take(&pin, 1, settings->backlight.active_low, false, err);
	chips_close(chips);
	if (!line)
		return NULL;

	struct gpio_light *self = g_new(struct gpio_light, 1);
	*self = (struct gpio_light){ { .set = set, .free = free_light }, line };
	return &self->light;
}
