/* SPDX-License-Identifier: MIT */
#include "device/light.h"

#include <string.h>
#include <unistd.h>

#include "config/keys.h"
#include "device/sysfs.h"

struct led_light {
	struct light light;
	char *folder;
	int max;
	char **colors; /* of a multicolour LED, in its own order; else NULL */
};

/* A white or amber part stays dark: red, green and blue make the colour. */
static uint32_t intensity_of(const struct led_light *self, const struct glow *glow,
			     const char *color)
{
	static const char *const primaries[PRIMARIES] = { "red", "green", "blue" };

	for (enum light_role role = LIGHT_RED; role <= LIGHT_BLUE; role++) {
		if (!g_str_equal(color, primaries[role - LIGHT_RED]))
			continue;

		const struct light part = { .role = role, .active_low = self->light.active_low };
		return light_value(&part, glow, self->max);
	}
	return self->light.active_low ? self->max : 0;
}

static int set_multicolor(const struct led_light *self, const struct glow *glow, struct error *err)
{
	g_autoptr(GString) intensities = g_string_new(NULL);
	bool any = false;

	for (char **color = self->colors; *color; color++) {
		uint32_t intensity = intensity_of(self, glow, *color);

		g_string_append_printf(intensities, "%s%u", intensities->len ? " " : "", intensity);
		any = any || intensity;
	}
	if (sysfs_write(self->folder, "multi_intensity", err, "%s", intensities->str) < 0)
		return -1;
	return sysfs_write(self->folder, "brightness", err, "%d", any ? self->max : 0);
}

static int set(struct light *light, const struct glow *glow, struct error *err)
{
	const struct led_light *self = (struct led_light *)light;

	if (self->colors && light->role == LIGHT_WHOLE)
		return set_multicolor(self, glow, err);
	return sysfs_write(self->folder, "brightness", err, "%u",
			   light_value(light, glow, self->max));
}

static void free_light(struct light *light)
{
	struct led_light *self = (struct led_light *)light;

	g_strfreev(self->colors);
	g_free(self->folder);
	g_free(self);
}

static int read_facts(struct led_light *self, struct error *err)
{
	g_autofree char *max = sysfs_read(self->folder, "max_brightness", err);
	struct error not_multicolor;

	if (!max)
		return -1;
	if (key_parse_int(max, 1, INT_MAX, &self->max, err) < 0)
		return error_set(err, ERROR_NO_DEVICE,
				 "%s has no usable max_brightness; name an LED class device",
				 self->folder);

	g_autofree char *index = sysfs_read(self->folder, "multi_index", &not_multicolor);
	self->colors = index ? key_split_list(index) : NULL;
	/* Only a zero ends a trigger, which would otherwise keep the LED blinking. */
	return sysfs_write(self->folder, "brightness", err, "0");
}

struct light *light_led_open(const struct light_settings *settings, const char *class_dir,
			     struct error *err)
{
	g_autofree char *leds = g_build_filename(class_dir, "leds", NULL);
	struct led_light *self = g_new(struct led_light, 1);

	*self = (struct led_light){
		.light = { .set = set, .free = free_light },
		.folder = g_canonicalize_filename(settings->name, leds),
	};
	if (access(self->folder, F_OK) < 0) {
		g_autofree char *others = sysfs_list(leds);

		error_set(err, ERROR_NO_DEVICE,
			  "there is no LED %s; load its overlay, or name one of those in %s: %s",
			  settings->name, leds, others);
	} else if (read_facts(self, err) == 0) {
		return &self->light;
	}
	free_light(&self->light);
	return NULL;
}
