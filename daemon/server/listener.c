/* SPDX-License-Identifier: MIT */
#include "server/listener.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "proto/socket-path.h"

#define CLIENT_GROUP "epd"

static int take_from_systemd(struct listener *listener, int count, struct error *err)
{
	int fd = SD_LISTEN_FDS_START;

	if (count != 1 || sd_is_socket_unix(fd, SOCK_STREAM, 1, NULL, 0) <= 0)
		return error_set(
			err, ERROR_SETTINGS,
			"socket activation must pass one listening Unix stream socket; check "
			"ListenStream= and Accept=no in epdd.socket");
	fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_NONBLOCK);
	listener->fd = fd;
	return 0;
}

/* A socket that a killed daemon left behind is removed; anything else is not ours to remove. */
static int clear_the_way(const char *path, const struct sockaddr_un *address, struct error *err)
{
	struct stat file;

	if (lstat(path, &file) < 0)
		return 0;
	if (!S_ISSOCK(file.st_mode))
		return error_set(err, ERROR_SETTINGS,
				 "%s exists and is not a socket; choose another --socket", path);

	int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	bool stale = connect(probe, (const struct sockaddr *)address, sizeof(*address)) < 0 &&
		     errno == ECONNREFUSED;
	close(probe);
	if (!stale)
		return error_set(
			err, ERROR_SETTINGS,
			"%s is in use, by another epdd or by epdd.socket; stop that, or choose "
			"another --socket",
			path);
	unlink(path);
	return 0;
}

/* As under systemd: root's daemon serves the clients' group, and anyone else's its own user. */
static void grant_access(const char *path)
{
	const struct group *clients = geteuid() == 0 ? getgrnam(CLIENT_GROUP) : NULL;
	bool shared = clients && chown(path, (uid_t)-1, clients->gr_gid) == 0;

	chmod(path, shared ? 0660 : 0600);
}

static int listen_at(struct listener *listener, const char *path, struct error *err)
{
	g_autofree char *folder = g_path_get_dirname(path);
	struct sockaddr_un address;

	if (!socket_address(path, &address))
		return error_set(
			err, ERROR_SETTINGS,
			"a socket's path must have 1 to %zu bytes; choose a shorter --socket",
			sizeof(address.sun_path) - 1);
	if (clear_the_way(path, &address, err) < 0)
		return -1;
	g_mkdir_with_parents(folder, 0755);

	listener->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (listener->fd >= 0 &&
	    bind(listener->fd, (struct sockaddr *)&address, sizeof(address)) == 0) {
		listener->own_path = g_strdup(path);
		grant_access(path);
		if (listen(listener->fd, SOMAXCONN) == 0)
			return 0;
	}
	return error_set(
		err, ERROR_SETTINGS,
		"cannot listen on %s: %s; choose a --socket in a folder that you may write", path,
		g_strerror(errno));
}

int listener_open(struct listener *listener, const char *path, struct error *err)
{
	int passed = sd_listen_fds(true);

	*listener = (struct listener){ .fd = -1 };
	return passed > 0 ? take_from_systemd(listener, passed, err)
			  : listen_at(listener, path, err);
}

void listener_close(struct listener *listener)
{
	if (listener->own_path)
		unlink(listener->own_path);
	if (listener->fd >= 0)
		close(listener->fd);
	g_free(listener->own_path);
	*listener = (struct listener){ .fd = -1 };
}
