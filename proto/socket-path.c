/* SPDX-License-Identifier: MIT */
#include "proto/socket-path.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

char *socket_user_path(void)
{
	/* Cron jobs and `su` have no runtime folder; GLib falls back on the cache, and so do we. */
	static const char *const places[][2] = {
		{ "XDG_RUNTIME_DIR", "" },
		{ "XDG_CACHE_HOME", "" },
		{ "HOME", "/.cache" },
	};

	for (size_t i = 0; i < sizeof(places) / sizeof(*places); i++) {
		const char *folder = secure_getenv(places[i][0]);
		char *path;

		if (folder && folder[0] == '/')
			return asprintf(&path, "%s%s/epdd/epdd.sock", folder, places[i][1]) < 0
				       ? NULL
				       : path;
	}
	return NULL;
}

bool socket_address(const char *path, struct sockaddr_un *ret_address)
{
	size_t length = strlen(path);

	if (length == 0 || length >= sizeof(ret_address->sun_path))
		return false;
	*ret_address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	memcpy(ret_address->sun_path, path, length);
	return true;
}
