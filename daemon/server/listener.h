/* SPDX-License-Identifier: MIT */
/* The listening socket: systemd's if it passed one, else our own. */
#pragma once

#include "base/error.h"

struct listener {
	int fd;
	char *own_path; /* to remove at the end; NULL for systemd's socket */
};

int listener_open(struct listener *listener, const char *path, struct error *err);
void listener_close(struct listener *listener);
