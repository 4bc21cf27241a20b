/* SPDX-License-Identifier: MIT */
/* Where daemon and clients meet when nobody names a socket. */
#pragma once

#include <stdbool.h>
#include <sys/un.h>

#define SOCKET_ENV "EPDD_SOCKET"
#define SOCKET_SYSTEM_PATH "/run/epdd/epdd.sock"

/* The socket of a daemon run by this user, to free(); NULL if the user has no home for one. */
char *socket_user_path(void);

/* False if the path is empty or too long for a Unix socket. */
bool socket_address(const char *path, struct sockaddr_un *ret_address);
