/* SPDX-License-Identifier: MIT */
/* Accepts connections, within the limits for all and for each user. */
#include "server/methods.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/log.h"

/* Each connection has one job at most, so this many can be slow before a quick one must queue. */
#define DRAWING_THREADS 32
/* Below the loop and the panels, but not so far that other programs starve it. */
#define DRAWING_NICENESS 2
#define ACCEPT_PAUSE USEC_PER_SEC

static struct user *acquire_user(struct server *server, uid_t uid)
{
	struct user *user = g_hash_table_lookup(server->users, GUINT_TO_POINTER(uid));

	if (!user) {
		user = g_new0(struct user, 1);
		user->uid = uid;
		g_hash_table_insert(server->users, GUINT_TO_POINTER(uid), user);
	}
	user->connections++;
	return user;
}

void server_release_user(struct server *server, struct user *user)
{
	if (--user->connections == 0)
		g_hash_table_remove(server->users, GUINT_TO_POINTER(user->uid));
}

static int check_room(const struct server *server, const struct user *user, struct error *err)
{
	if (user->connections > LIMIT_CONNECTIONS_PER_USER)
		return error_set(err, ERROR_LIMIT, "one user can have %d connections; close some",
				 LIMIT_CONNECTIONS_PER_USER);
	if (server->sessions.length >= LIMIT_CONNECTIONS)
		return error_set(err, ERROR_LIMIT, "epdd takes %d connections; close some",
				 LIMIT_CONNECTIONS);
	return 0;
}

static void admit(struct server *server, int fd)
{
	struct ucred peer;
	socklen_t length = sizeof(peer);
	struct error err;

	if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &length) < 0) {
		close(fd);
		return;
	}

	struct user *user = acquire_user(server, peer.uid);
	if (check_room(server, user, &err) == 0) {
		session_start(server, fd, user);
		return;
	}

	g_autofree char *answer = format_error("null", &err);
	g_autofree char *line = g_strconcat(answer, "\n", NULL);
	send(fd, line, strlen(line), MSG_DONTWAIT | MSG_NOSIGNAL);
	close(fd);
	server_release_user(server, user);
}

static int on_connection(sd_event_source *source, int listening_fd, uint32_t events G_GNUC_UNUSED,
			 void *data)
{
	struct server *server = data;
	int fd = accept4(listening_fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);

	if (fd >= 0) {
		admit(server, fd);
	} else if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) {
		/* The connection stays pending, and the loop would spin on it. */
		log_warning(NULL, "cannot accept a connection for now: %s", g_strerror(errno));
		sd_event_source_set_enabled(source, SD_EVENT_OFF);
		timer_set(&server->accept_pause, clock_now() + ACCEPT_PAUSE);
	}
	return 0;
}

static void accept_again(void *data)
{
	struct server *server = data;

	sd_event_source_set_enabled(server->accepting, SD_EVENT_ON);
}

struct server *server_new(sd_event *loop, int listening_fd, struct fleet *fleet,
			  struct server_hooks hooks, struct error *err)
{
	static const struct pool_options options = { "draw", DRAWING_THREADS, DRAWING_NICENESS,
						     draw_release_thread };
	struct server *server = g_new0(struct server, 1);

	server->loop = loop;
	server->fleet = fleet;
	server->hooks = hooks;
	server->subscribers = g_ptr_array_new();
	server->users = g_hash_table_new_full(NULL, NULL, NULL, g_free);
	timer_init(&server->accept_pause, loop, accept_again, server);

	int status = sd_event_add_io(loop, &server->accepting, listening_fd, EPOLLIN, on_connection,
				     server);
	if (status < 0)
		error_set(err, ERROR_INTERNAL, "cannot watch the socket: %s", g_strerror(-status));
	else
		server->pool = pool_new(loop, &options, err);
	if (!server->pool)
		g_clear_pointer(&server, server_free);
	return server;
}

void server_stop(struct server *server)
{
	server->stopping = true;
	server->accepting = sd_event_source_disable_unref(server->accepting);
	timer_release(&server->accept_pause);
}

void server_free(struct server *server)
{
	if (!server)
		return;
	server_stop(server);
	pool_free(server->pool);
	server->pool = NULL;
	for (struct session *session; (session = g_queue_peek_head(&server->sessions));)
		session_free(session);
	g_hash_table_unref(server->users);
	g_ptr_array_unref(server->subscribers);
	g_free(server);
}
