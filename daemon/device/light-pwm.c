/* SPDX-License-Identifier: MIT */
#include "device/light.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "device/sysfs.h"

#define NSEC_PER_SEC 1000000000U

/* udev hands a new channel's files to their group a moment after the export. */
#define UDEV_WAIT (2 * USEC_PER_SEC)
#define UDEV_LOOK_EVERY (10 * USEC_PER_MSEC)

struct pwm_light {
	struct light light;
	char *folder;
	uint32_t period; /* nanoseconds */
	bool enabled;
};

/* It stays enabled when dark, since a disabled channel may rest at either level. */
static int set(struct light *light, const struct glow *glow, struct error *err)
{
	struct pwm_light *self = (struct pwm_light *)light;
	uint32_t duty = light_value(light, glow, self->period);

	if (sysfs_write(self->folder, "duty_cycle", err, "%u", duty) < 0 ||
	    (!self->enabled && sysfs_write(self->folder, "enable", err, "1") < 0))
		return -1;
	self->enabled = true;
	return 0;
}

static void free_light(struct light *light)
{
	g_free(((struct pwm_light *)light)->folder);
	g_free(light);
}

/* The N of pwmchipN is not stable, so its device's name, such as fe20c000.pwm, counts too. */
static bool chip_has_name(const char *pwm_dir, const char *chip, const char *name)
{
	g_autofree char *link = g_build_filename(pwm_dir, chip, "device", NULL);
	g_autofree char *target = g_file_read_link(link, NULL);
	g_autofree char *device = target ? g_path_get_basename(target) : NULL;

	return g_str_equal(chip, name) || g_strcmp0(device, name) == 0;
}

static char *find_chip(const char *name, const char *class_dir, struct error *err)
{
	if (name && g_path_is_absolute(name))
		return g_strdup(name);

	g_autofree char *pwm_dir = g_build_filename(class_dir, "pwm", NULL);
	g_autoptr(GDir) dir = g_dir_open(pwm_dir, 0, NULL);
	g_autofree char *found = NULL;
	unsigned matches = 0;
	for (const char *chip; dir && (chip = g_dir_read_name(dir));)
		if (g_str_has_prefix(chip, "pwmchip") &&
		    (!name || chip_has_name(pwm_dir, chip, name)) && matches++ == 0)
			found = g_build_filename(pwm_dir, chip, NULL);
	if (matches == 1)
		return g_steal_pointer(&found);

	g_autofree char *chips = sysfs_list(pwm_dir);
	if (matches > 1)
		error_set(err, ERROR_NO_DEVICE,
			  "there are several PWM chips; write pwm:CHIP:CHANNEL with one of: %s",
			  chips);
	else
		error_set(err, ERROR_NO_DEVICE,
			  "there is no PWM chip%s%s; enable it (Raspberry Pi: dtoverlay=pwm), or "
			  "name "
			  "one of those in %s: %s",
			  name ? " " : "", name ? name : "", pwm_dir, chips);
	return NULL;
}

static bool is_writable(const char *folder)
{
	static const char *const names[] = { "period", "duty_cycle", "enable" };

	for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
		g_autofree char *path = g_build_filename(folder, names[i], NULL);

		if (faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) < 0)
			return false;
	}
	return true;
}

static int export(const struct pwm_light *self, const char *chip, int channel, struct error *err)
{
	if (access(self->folder, F_OK) == 0)
		return 0;
	if (sysfs_write(chip, "export", err, "%d", channel) < 0)
		return -1;
	for (uint64_t end = clock_now() + UDEV_WAIT;
	     !is_writable(self->folder) && clock_now() < end;)
		g_usleep(UDEV_LOOK_EVERY);
	return 0;
}

static int configure(const struct pwm_light *self, struct error *err)
{
	struct error ignored;

	/* A duty above the period is refused; while the period is still 0, so is this write. */
	sysfs_write(self->folder, "duty_cycle", &ignored, "0");
	return sysfs_write(self->folder, "period", err, "%u", self->period);
}

struct light *light_pwm_open(const struct light_settings *settings, uint32_t hertz,
			     const char *class_dir, struct error *err)
{
	g_autofree char *chip = find_chip(settings->name, class_dir, err);

	if (!chip)
		return NULL;

	struct pwm_light *self = g_new(struct pwm_light, 1);
	*self = (struct pwm_light){
		.light = { .set = set, .free = free_light },
		.folder = g_strdup_printf("%s/pwm%d", chip, settings->channel),
		.period = NSEC_PER_SEC / hertz,
	};
	if (export(self, chip, settings->channel, err) == 0 && configure(self, err) == 0)
		return &self->light;
	free_light(&self->light);
	return NULL;
}
