/* SPDX-License-Identifier: MIT */
#include "device/fingers.h"

#include <libevdev/libevdev.h>

static bool has_axes(const struct libevdev *screen, unsigned x, unsigned y)
{
	return libevdev_has_event_code(screen, EV_ABS, x) &&
	       libevdev_has_event_code(screen, EV_ABS, y);
}

static bool is_multi_touch(const struct libevdev *screen)
{
	return libevdev_get_num_slots(screen) > 0 &&
	       has_axes(screen, ABS_MT_POSITION_X, ABS_MT_POSITION_Y) &&
	       libevdev_has_event_code(screen, EV_ABS, ABS_MT_TRACKING_ID);
}

bool fingers_can_follow(const struct libevdev *screen)
{
	return is_multi_touch(screen) || (has_axes(screen, ABS_X, ABS_Y) &&
					  libevdev_has_event_code(screen, EV_KEY, BTN_TOUCH));
}

/* Maps the axis's range onto `pixels`. A driver that gives no range is taken to count pixels. */
static int scale(const struct libevdev *screen, unsigned axis, int slot, int pixels, bool invert)
{
	int64_t least = libevdev_get_abs_minimum(screen, axis);
	int64_t span = libevdev_get_abs_maximum(screen, axis) - least + 1;
	int64_t value = is_multi_touch(screen) ? libevdev_get_slot_value(screen, slot, axis)
					       : libevdev_get_event_value(screen, EV_ABS, axis);
	int64_t pixel = span > 1 ? (value - least) * pixels / span : value;

	pixel = CLAMP(pixel, 0, pixels - 1);
	return (int)(invert ? pixels - 1 - pixel : pixel);
}

static struct finger read_finger(const struct panel_settings *settings,
				 const struct libevdev *screen, int slot)
{
	const struct touch_settings *touch = &settings->touch;
	struct finger finger = { 0 };
	unsigned axes[] = { ABS_X, ABS_Y };

	if (!is_multi_touch(screen)) {
		finger.down = slot == 0 && libevdev_get_event_value(screen, EV_KEY, BTN_TOUCH);
	} else if (slot < libevdev_get_num_slots(screen)) {
		finger.contact = libevdev_get_slot_value(screen, slot, ABS_MT_TRACKING_ID);
		finger.down = finger.contact >= 0;
		axes[0] = ABS_MT_POSITION_X;
		axes[1] = ABS_MT_POSITION_Y;
	}
	if (finger.down) {
		finger.x = scale(screen, axes[touch->swap_xy], slot, settings->model->width,
				 touch->invert_x);
		finger.y = scale(screen, axes[!touch->swap_xy], slot, settings->model->height,
				 touch->invert_y);
	}
	return finger;
}

static void report(const struct fingers *fingers, const char *action, int slot,
		   struct finger finger)
{
	const struct touch_event event = { action, slot, finger.x, finger.y };

	fingers->handler(&event, fingers->data);
}

void fingers_update(struct fingers *fingers, const struct libevdev *screen)
{
	for (int slot = 0; slot < FINGERS_MAX; slot++) {
		struct finger before = fingers->reported[slot];
		struct finger now = screen ? read_finger(fingers->settings, screen, slot)
					   : (struct finger){ 0 };
		bool stays = before.down && now.down && before.contact == now.contact;

		fingers->reported[slot] = now;
		if (before.down && !stays)
			report(fingers, "up", slot, before);
		if (now.down && !stays)
			report(fingers, "down", slot, now);
		if (stays && (now.x != before.x || now.y != before.y))
			report(fingers, "move", slot, now);
	}
}
