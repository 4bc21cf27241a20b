/* SPDX-License-Identifier: MIT */
#include "port/linux/explain.h"

#include <errno.h>
#include <grp.h>
#include <pwd.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define ACCOUNT_RECORD_BYTES 4096

bool errno_means_gone(int cause)
{
	return cause == ENODEV || cause == ENXIO || cause == ESHUTDOWN || cause == ENOENT;
}

static char *group_name(gid_t gid)
{
	char record[ACCOUNT_RECORD_BYTES];
	struct group group, *found = NULL;

	getgrgid_r(gid, &group, record, sizeof(record), &found);
	return found ? g_strdup(found->gr_name) : g_strdup_printf("%u", gid);
}

static char *user_name(uid_t uid)
{
	char record[ACCOUNT_RECORD_BYTES];
	struct passwd user, *found = NULL;

	getpwuid_r(uid, &user, record, sizeof(record), &found);
	return found ? g_strdup(found->pw_name) : g_strdup_printf("%u", uid);
}

static const char *usual_group(const char *path)
{
	if (strstr(path, "spidev"))
		return "spi";
	return strstr(path, "/input/") ? "input" : "gpio";
}

static int explain_no_permission(const char *path, struct error *err)
{
	g_autofree char *user = user_name(geteuid());
	struct stat node;

	if (stat(path, &node) < 0 || node.st_gid == 0 || !(node.st_mode & (S_IRGRP | S_IWGRP)))
		return error_set(err, ERROR_NO_DEVICE,
				 "the user %s has no permission for %s, and no group gives it; "
				 "install epdd's udev rules, or hand it to a group such as \"%s\" "
				 "and add the user to that",
				 user, path, usual_group(path));

	g_autofree char *group = group_name(node.st_gid);
	return error_set(err, ERROR_NO_DEVICE,
			 "the user %s has no permission for %s, which belongs to the group \"%s\"; "
			 "run \"sudo usermod -aG %s %s\", then restart the service or log in again",
			 user, path, group, group, user);
}

int explain_open_failure(const char *path, int cause, struct error *err)
{
	if (cause == EACCES)
		return explain_no_permission(path, err);
	if (cause == EPERM)
		return error_set(err, ERROR_NO_DEVICE,
				 "a device policy withholds permission for %s; allow it with "
				 "DeviceAllow= or in the container, and restart the service if the "
				 "kernel loaded its driver later",
				 path);
	if (cause == EROFS)
		return error_set(err, ERROR_NO_DEVICE,
				 "%s is read-only here; set ProtectKernelTunables=no for the "
				 "service, or mount it writable in the container",
				 path);
	return error_set(err, ERROR_NO_DEVICE,
			 "cannot open %s (%s); check its name in the settings and the kernel's log",
			 path, g_strerror(cause));
}

/* A line of /proc/locks reads "1: FLOCK  ADVISORY  WRITE 812 00:05:431 0 EOF". */
static long find_locking_process(const struct stat *node)
{
	g_autofree char *locks = NULL;
	g_autofree char *file = g_strdup_printf(" %02x:%02x:%ju ", major(node->st_dev),
						minor(node->st_dev), (uintmax_t)node->st_ino);
	char *end =
		g_file_get_contents("/proc/locks", &locks, NULL, NULL) ? strstr(locks, file) : NULL;

	if (!end)
		return 0;
	*end = '\0';

	const char *pid = strrchr(locks, ' ');
	return pid ? strtol(pid, NULL, 10) : 0;
}

char *explain_lock_holder(int fd)
{
	struct stat node;
	long pid = fstat(fd, &node) == 0 ? find_locking_process(&node) : 0;

	if (pid <= 0)
		return g_strdup("another program");

	g_autofree char *path = g_strdup_printf("/proc/%ld/comm", pid);
	g_autofree char *name = NULL;
	if (!g_file_get_contents(path, &name, NULL, NULL))
		return g_strdup_printf("process %ld", pid);
	return g_strdup_printf("%s (process %ld)", g_strchomp(name), pid);
}
