/* SPDX-License-Identifier: MIT */
#include "device/touch.h"

#include <errno.h>
#include <fcntl.h>
#include <libevdev/libevdev.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/log.h"
#include "port/linux/explain.h"

struct touch {
	sd_event *loop;
	struct fingers fingers;
	struct libevdev *screen; /* NULL while the device is missing */
	sd_event_source *reader;
	GPtrArray *watches;  /* of the folders in which it may appear */
	struct error logged; /* why it is missing */
};

static void connect_or_wait(struct touch *touch);

static void close_screen(struct libevdev *screen)
{
	int fd = libevdev_get_fd(screen);

	libevdev_free(screen);
	close(fd);
}

static struct libevdev *open_screen(const char *path, struct error *err)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	struct libevdev *screen = NULL;

	if (fd < 0 && errno_means_gone(errno)) {
		error_set(err, ERROR_NO_DEVICE,
			  "the touch device %s does not exist; load the overlay for its chip, or "
			  "name one from /dev/input/by-path",
			  path);
		return NULL;
	}
	if (fd < 0) {
		explain_open_failure(path, errno, err);
		return NULL;
	}
	if (libevdev_new_from_fd(fd, &screen) == 0 && fingers_can_follow(screen))
		return screen;
	libevdev_free(screen);
	close(fd);
	error_set(err, ERROR_NO_DEVICE,
		  "%s is not a touch screen; find the right input device with evtest", path);
	return NULL;
}

int touch_check(const char *path, struct error *err)
{
	struct libevdev *screen = open_screen(path, err);

	if (!screen)
		return -1;
	close_screen(screen);
	return 0;
}

static void disconnect(struct touch *touch)
{
	touch->reader = sd_event_source_disable_unref(touch->reader);
	g_clear_pointer(&touch->screen, close_screen);
}

/* Returns -EAGAIN once all is read. */
static int read_events(struct touch *touch)
{
	unsigned mode = LIBEVDEV_READ_FLAG_NORMAL;

	for (;;) {
		struct input_event event;
		int status = libevdev_next_event(touch->screen, mode, &event);

		if (status == -EAGAIN && mode == LIBEVDEV_READ_FLAG_SYNC)
			mode = LIBEVDEV_READ_FLAG_NORMAL;
		else if (status < 0)
			return status;
		else if (libevdev_event_is_code(&event, EV_SYN, SYN_DROPPED))
			mode = LIBEVDEV_READ_FLAG_SYNC; /* libevdev makes up what was lost */
		else if (libevdev_event_is_code(&event, EV_SYN, SYN_REPORT))
			fingers_update(&touch->fingers, touch->screen);
	}
}

static int on_readable(sd_event_source *source G_GNUC_UNUSED, int fd G_GNUC_UNUSED, uint32_t events,
		       void *data)
{
	struct touch *touch = data;

	if (read_events(touch) == -EAGAIN && !(events & (EPOLLHUP | EPOLLERR)))
		return 0;
	disconnect(touch);
	fingers_update(&touch->fingers, NULL);
	connect_or_wait(touch);
	return 0;
}

static int on_folder_change(sd_event_source *source G_GNUC_UNUSED,
			    const struct inotify_event *event G_GNUC_UNUSED, void *data)
{
	connect_or_wait(data);
	return 0;
}

/* /dev/input/by-path comes and goes with its devices, so the nearest folder that exists is watched.
 */
static void watch_nearest_folder(struct touch *touch, GPtrArray *watches, const char *path)
{
	g_autofree char *folder = g_canonicalize_filename(path, NULL);
	int added = -ENOENT;

	while (added < 0 && !g_str_equal(folder, "/")) {
		g_autofree char *child = folder;
		sd_event_source *watch;

		folder = g_path_get_dirname(child);
		added = sd_event_add_inotify(touch->loop, &watch, folder,
					     IN_CREATE | IN_MOVED_TO | IN_ATTRIB | IN_DELETE_SELF,
					     on_folder_change, touch);
		if (added >= 0)
			g_ptr_array_add(watches, watch);
	}
}

static void free_watch(void *watch)
{
	sd_event_source_disable_unref(watch);
}

static void renew_watches(struct touch *touch, const char *path)
{
	GPtrArray *watches = g_ptr_array_new_with_free_func(free_watch);
	/* udev sets the permissions on what a link points to. */
	g_autofree char *target = realpath(path, NULL);

	watch_nearest_folder(touch, watches, path);
	if (target)
		watch_nearest_folder(touch, watches, target);
	g_clear_pointer(&touch->watches, g_ptr_array_unref);
	touch->watches = watches;
}

/* It watches before it looks, so that a device that comes in between is not missed. */
static void connect_or_wait(struct touch *touch)
{
	const struct panel_settings *settings = touch->fingers.settings;
	const char *path = settings->touch.device;
	struct error err;

	renew_watches(touch, path);
	touch->screen = open_screen(path, &err);
	if (touch->screen) {
		int added =
			sd_event_add_io(touch->loop, &touch->reader, libevdev_get_fd(touch->screen),
					EPOLLIN, on_readable, touch);

		if (added >= 0) {
			g_clear_pointer(&touch->watches, g_ptr_array_unref);
			touch->logged.message[0] = '\0';
			log_info(settings->name, "touch comes from \"%s\"",
				 libevdev_get_name(touch->screen));
			return;
		}
		disconnect(touch);
		explain_open_failure(path, -added, &err);
	}
	if (!g_str_equal(err.message, touch->logged.message))
		log_warning(settings->name, "%s", err.message);
	touch->logged = err;
}

struct touch *touch_new(sd_event *loop, const struct panel_settings *settings,
			touch_handler handler, void *data)
{
	if (!settings->touch.device)
		return NULL;

	struct touch *touch = g_new(struct touch, 1);
	*touch = (struct touch){
		.loop = loop,
		.fingers = { .settings = settings, .handler = handler, .data = data },
	};
	connect_or_wait(touch);
	return touch;
}

void touch_free(struct touch *touch)
{
	if (!touch)
		return;
	disconnect(touch);
	g_clear_pointer(&touch->watches, g_ptr_array_unref);
	g_free(touch);
}
