/* SPDX-License-Identifier: MIT */
#include "canvas/layer.h"

#include <limits.h>

#include "base/clock.h"

cJSON *layer_describe(const struct layer *layer)
{
	cJSON *object = cJSON_CreateObject();
	uint64_t now = clock_now();

	cJSON_AddStringToObject(object, "name", layer->name);
	cJSON_AddNumberToObject(object, "x", layer->area.x);
	cJSON_AddNumberToObject(object, "y", layer->area.y);
	cJSON_AddNumberToObject(object, "w", layer->area.w);
	cJSON_AddNumberToObject(object, "h", layer->area.h);
	cJSON_AddNumberToObject(object, "z", layer->z);
	cJSON_AddBoolToObject(object, "hidden", layer->hidden);
	cJSON_AddNumberToObject(object, "owner", layer->owner);
	if (layer->expires != USEC_NEVER)
		cJSON_AddNumberToObject(object, "ttl",
					usec_to_seconds(MAX(layer->expires, now) - now));
	return object;
}

void layer_read_placement(struct layer *layer, struct fields *f)
{
	layer->area.x = fields_int(f, "x", -LIMIT_COORDINATE, LIMIT_COORDINATE, layer->area.x);
	layer->area.y = fields_int(f, "y", -LIMIT_COORDINATE, LIMIT_COORDINATE, layer->area.y);
	layer->area.w = fields_int(f, "w", 1, LIMIT_LAYER_SIDE, layer->area.w);
	layer->area.h = fields_int(f, "h", 1, LIMIT_LAYER_SIDE, layer->area.h);
	layer->z = fields_int(f, "z", 0, INT_MAX, layer->z);
	layer->hidden = fields_bool(f, "hidden", layer->hidden);
}
