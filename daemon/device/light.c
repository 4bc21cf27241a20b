/* SPDX-License-Identifier: MIT */
#include "device/light.h"

#include <math.h>

uint32_t glow_value(const struct glow *glow, enum light_role role, uint32_t max)
{
	double strongest = fmax(glow->levels[0], fmax(glow->levels[1], glow->levels[2]));
	double level = role == LIGHT_WHOLE ? strongest : glow->levels[role - LIGHT_RED];

	if (level <= 0)
		return 0;
	/* A switch cannot dim, so it keeps the hue as well as it can. */
	if (max == 1)
		return level * 2 >= strongest;
	return (uint32_t)fmax(1, round(level * max));
}

uint32_t light_value(const struct light *light, const struct glow *glow, uint32_t max)
{
	uint32_t value = glow_value(glow, light->role, max);

	return light->active_low ? max - value : value;
}
