/* SPDX-License-Identifier: MIT */
/* Follows the fingers on a touch screen from one of the kernel's reports to the next. */
#pragma once

#include "config/settings.h"

#define FINGERS_MAX 10

struct libevdev;

struct touch_event {
	const char *action; /* "down", "move" or "up" */
	int finger;
	int x, y; /* on the glass at rotation 0 */
};

typedef void (*touch_handler)(const struct touch_event *event, void *data);

struct finger {
	bool down;
	int contact; /* the kernel's tracking id, which tells one touch from the next */
	int x, y;
};

struct fingers {
	const struct panel_settings *settings;
	touch_handler handler;
	void *data;
	struct finger reported[FINGERS_MAX];
};

bool fingers_can_follow(const struct libevdev *screen);

/* Reports how the screen's state differs from the last. With NULL, every finger goes up. */
void fingers_update(struct fingers *fingers, const struct libevdev *screen);
