/* SPDX-License-Identifier: MIT */
/* A touch screen's kernel input device, read on the event loop. */
#pragma once

#include <systemd/sd-event.h>

#include "device/fingers.h"

struct touch;

/*
 * Returns NULL if the settings, which must outlive it, name no touch device. Waits for one that is
 * missing, and logs that once.
 */
struct touch *touch_new(sd_event *loop, const struct panel_settings *settings,
			touch_handler handler, void *data);
void touch_free(struct touch *touch);

/* Fails unless `path` can be opened and is a touch screen. */
int touch_check(const char *path, struct error *err);
