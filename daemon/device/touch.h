/* SPDX-License-Identifier: MIT */
/* A touch screen's kernel input device, read on the event loop. */
#pragma once

#include <systemd/sd-event.h>

#include "config/settings.h"

struct touch;

struct touch_event {
	const char *action; /* "down", "move" or "up" */
	int finger;
	int x, y; /* on the glass at rotation 0 */
};

typedef void (*touch_handler)(const struct touch_event *event, void *data);

/*
 * Returns NULL if the settings, which must outlive it, name no touch device. Waits for one that is
 * missing, and logs that once.
 */
struct touch *touch_new(sd_event *loop, const struct panel_settings *settings,
			touch_handler handler, void *data);
void touch_free(struct touch *touch);
