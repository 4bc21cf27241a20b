/* SPDX-License-Identifier: MIT */
#include "client/lib/io.h"

#include <errno.h>
#include <sys/mman.h>
#include <unistd.h>

int write_all(int fd, const void *bytes, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t written = write(fd, (const char *)bytes + done, size - done);

		if (written >= 0)
			done += written;
		else if (errno != EINTR)
			return -1;
	}
	return 0;
}

int memfd_holding(const void *bytes, size_t size)
{
	int fd = memfd_create("epd-picture", MFD_CLOEXEC);

	if (fd >= 0 && write_all(fd, bytes, size) < 0) {
		close(fd);
		return -1;
	}
	return fd;
}
