/* SPDX-License-Identifier: MIT */
#include "device/sysfs.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "port/linux/explain.h"

#define VALUE_MAX_BYTES 256

static int open_value(const char *path, int flags, struct error *err)
{
	int fd = open(path, flags | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);

	return fd < 0 ? explain_open_failure(path, errno, err) : fd;
}

char *sysfs_read(const char *folder, const char *name, struct error *err)
{
	g_autofree char *path = g_build_filename(folder, name, NULL);
	char text[VALUE_MAX_BYTES + 1] = "";
	int fd = open_value(path, O_RDONLY, err);

	if (fd < 0)
		return NULL;

	ssize_t length = read(fd, text, VALUE_MAX_BYTES);
	if (length < 0)
		error_set(err, ERROR_NO_DEVICE,
			  "cannot read %s (%s); check the path and the device's wiring", path,
			  g_strerror(errno));
	close(fd);
	return length < 0 ? NULL : g_strdup(g_strstrip(text));
}

int sysfs_write(const char *folder, const char *name, struct error *err, const char *format, ...)
{
	g_autofree char *path = g_build_filename(folder, name, NULL);
	int fd = open_value(path, O_WRONLY | O_TRUNC, err);
	va_list args;

	if (fd < 0)
		return -1;
	va_start(args, format);
	g_autofree char *text = g_strdup_vprintf(format, args);
	va_end(args);

	int result = 0;
	if (write(fd, text, strlen(text)) < 0)
		result = error_set(err, ERROR_NO_DEVICE,
				   "%s does not take the value %s (%s); see the kernel's log", path,
				   text, g_strerror(errno));
	close(fd);
	return result;
}

char *sysfs_list(const char *folder)
{
	g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
	g_autoptr(GString) list = g_string_new(NULL);

	for (const char *name; dir && (name = g_dir_read_name(dir));)
		g_string_append_printf(list, "%s%s", list->len ? ", " : "", name);
	return g_strdup(list->len ? list->str : "none");
}
