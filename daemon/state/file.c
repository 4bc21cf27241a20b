/* SPDX-License-Identifier: MIT */
#include "state/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

static bool sync_folder_of(const char *path)
{
	g_autofree char *folder = g_path_get_dirname(path);
	int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0)
		return false;

	bool synced = fsync(fd) == 0;
	close(fd);
	return synced;
}

static bool write_all(int fd, const char *bytes, size_t length)
{
	while (length > 0) {
		ssize_t written = TEMP_FAILURE_RETRY(write(fd, bytes, length));

		if (written < 0)
			return false;
		bytes += written;
		length -= written;
	}
	return true;
}

/* ext4 flushes a file that is renamed over another, which would stall the loop for nothing. */
static bool rename_lightly(const char *from, const char *to)
{
	if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_EXCHANGE) == 0)
		return unlink(from) == 0;
	return rename(from, to) == 0;
}

static bool rename_durably(int fd, const char *from, const char *to)
{
	return fsync(fd) == 0 && rename(from, to) == 0 && sync_folder_of(to);
}

int file_replace(const char *path, const void *bytes, size_t length, bool durable,
		 struct error *err)
{
	g_autofree char *temporary = g_strconcat(path, "~", NULL);
	int fd = open(temporary, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
	bool done =
		fd >= 0 && write_all(fd, bytes, length) &&
		(durable ? rename_durably(fd, temporary, path) : rename_lightly(temporary, path));

	if (!done) {
		error_set(err, ERROR_INTERNAL, "%s", g_strerror(errno));
		unlink(temporary);
	}
	if (fd >= 0)
		close(fd);
	return done ? 0 : -1;
}

bool file_remove_durably(const char *path)
{
	return unlink(path) == 0 && sync_folder_of(path);
}
