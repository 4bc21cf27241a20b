/* SPDX-License-Identifier: MIT */
/* What the daemon adds to cJSON. It allocates through GLib there, so building never fails. */
#pragma once

#include <cJSON.h>
#include <glib.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(cJSON, cJSON_Delete)

static inline void json_use_glib_memory(void)
{
	cJSON_InitHooks(&(cJSON_Hooks){ .malloc_fn = g_malloc, .free_fn = g_free });
}

/* A string, number or boolean as a settings file would have it; NULL for anything else. */
static inline char *json_scalar_text(const cJSON *value)
{
	if (cJSON_IsString(value))
		return g_strdup(value->valuestring);
	return cJSON_IsNumber(value) || cJSON_IsBool(value) ? cJSON_PrintUnformatted(value) : NULL;
}
