/* SPDX-License-Identifier: MIT */
/* A connection's turns on the loop: read, run requests in order, write, and never hog it. */
#include "server/call.h"

#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

/* After this long a session lets the others have a turn. */
#define TURN_USEC 300
/* An outbox that grew beyond this gives its memory back once it is empty. */
#define KEPT_OUTBOX_BYTES ((size_t)16 * KIB)

struct offload {
	struct session *session;
	pool_step work, done;
	void *data;
};

bool session_is_backed_up(const struct session *session)
{
	return session->outbox->len - session->sent > (size_t)LIMIT_QUEUED_BYTES;
}

static int on_resume(sd_event_source *source, void *data);

void session_nudge(struct session *session)
{
	sd_event *loop = session->server->loop;

	if (session->running || session->resume || !session->io ||
	    sd_event_get_state(loop) == SD_EVENT_FINISHED)
		return;
	/* A new source each time: one that is merely enabled again would jump sd-event's queue. */
	if (sd_event_add_defer(loop, &session->resume, on_resume, session) < 0)
		g_error("out of memory for an event source");
}

void session_send(struct session *session, const char *line)
{
	if (session->peer_gone)
		return;
	g_string_append_c(g_string_append(session->outbox, line), '\n');
	session_nudge(session);
}

static void flush(struct session *session)
{
	GString *outbox = session->outbox;

	while (session->sent < outbox->len && !session->peer_gone) {
		ssize_t length = send(session->fd, outbox->str + session->sent,
				      outbox->len - session->sent, MSG_DONTWAIT | MSG_NOSIGNAL);

		if (length < 0 && errno == EAGAIN)
			break;
		if (length < 0 && errno != EINTR)
			session->peer_gone = true;
		session->sent += MAX(length, 0);
	}
	if (session->peer_gone)
		session->sent = outbox->len;
	if (session->sent >= outbox->len - session->sent) {
		g_string_erase(outbox, 0, (gssize)session->sent);
		session->sent = 0;
	}
	if (outbox->len == 0 && outbox->allocated_len > KEPT_OUTBOX_BYTES) {
		g_string_free(outbox, true);
		session->outbox = g_string_new(NULL);
	}
}

static void abandon_waiting_calls(struct session *session)
{
	for (struct call *call; (call = g_queue_peek_head(&session->waiting));)
		call_abandon(call);
}

/* A client that does not read, or has very many answers to come, is made to wait. */
static bool can_go_on(const struct session *session)
{
	return !session->call && !session->offloaded && !session->server->stopping &&
	       session->waiting.length < LIMIT_WAITING_REPLIES &&
	       session->parked_bytes <= (size_t)LIMIT_QUEUED_BYTES &&
	       !session_is_backed_up(session);
}

/* Returns false if more input is needed. */
static bool advance(struct session *session, bool *may_read)
{
	if (session->message) {
		if (!rpc_step(session))
			rpc_end_message(session);
		return true;
	}
	session->message = inbox_next(&session->inbox);
	if (session->message) {
		rpc_begin_message(session);
		return true;
	}
	if (session->inbox.ended || !*may_read)
		return false;
	/* One read a turn: epoll says if there is more. A closed socket it no longer watches. */
	*may_read = session->peer_gone;
	return inbox_receive(&session->inbox, session->fd);
}

static bool is_over(const struct session *session, bool starved)
{
	if (!starved || !session->inbox.ended)
		return false;
	return session->peer_gone ||
	       (session->waiting.length == 0 && session->outbox->len == 0 && !session->subscribed);
}

static void watch(struct session *session, bool starved)
{
	uint32_t events = (starved && !session->inbox.ended ? EPOLLIN : 0) |
			  (session->outbox->len > 0 ? EPOLLOUT : 0);

	if (events != session->watched)
		sd_event_source_set_io_events(session->io, events);
	session->watched = events;
	/* A hang-up is reported whatever is asked for, and would be over and over. */
	if (session->peer_gone)
		sd_event_source_set_enabled(session->io,
					    events & EPOLLIN ? SD_EVENT_ON : SD_EVENT_OFF);
}

static void take_turn(struct session *session, bool readable)
{
	uint64_t turn_ends = clock_now() + TURN_USEC;
	bool may_read = readable || session->peer_gone, starved = false;

	session->resume = sd_event_source_disable_unref(session->resume);
	session->running = true;
	while (can_go_on(session) && !starved && clock_now() < turn_ends)
		starved = !advance(session, &may_read);
	events_report_overflow(session);
	flush(session);
	if (session->peer_gone)
		abandon_waiting_calls(session);
	session->running = false;

	if (is_over(session, starved)) {
		session_free(session);
		return;
	}
	watch(session, starved);
	if (can_go_on(session) && (!starved || session->dropped_events))
		session_nudge(session);
}

static int on_io(sd_event_source *source G_GNUC_UNUSED, int fd G_GNUC_UNUSED, uint32_t events,
		 void *data)
{
	struct session *session = data;

	if (events & (EPOLLHUP | EPOLLERR))
		session->peer_gone = true;
	take_turn(session, events & EPOLLIN);
	return 0;
}

static int on_resume(sd_event_source *source G_GNUC_UNUSED, void *data)
{
	take_turn(data, false);
	return 0;
}

void session_start(struct server *server, int fd, struct user *user)
{
	struct session *session = g_new0(struct session, 1);

	session->server = server;
	session->user = user;
	session->fd = fd;
	session->watched = EPOLLIN;
	session->outbox = g_string_new(NULL);
	session->link.data = session;
	inbox_init(&session->inbox, &user->input_bytes);
	g_queue_push_tail_link(&server->sessions, &session->link);

	if (sd_event_add_io(server->loop, &session->io, fd, EPOLLIN, on_io, session) < 0)
		session_free(session);
}

void session_free(struct session *session)
{
	struct server *server = session->server;
	const GPtrArray *panels = fleet_panels(server->fleet);

	flush(session);
	session->peer_gone = true;
	session->io = sd_event_source_disable_unref(session->io);
	session->resume = sd_event_source_disable_unref(session->resume);
	abandon_waiting_calls(session);
	if (session->message)
		rpc_end_message(session);
	events_unsubscribe(session);
	buffers_detach_all(session);
	/* At a stop the picture stays as it is. */
	for (unsigned i = 0; i < panels->len && !server->stopping; i++)
		panel_untie(panels->pdata[i], session);

	g_queue_unlink(&server->sessions, &session->link);
	inbox_release(&session->inbox);
	server_release_user(server, session->user);
	g_string_free(session->outbox, true);
	close(session->fd);
	g_free(session);
}

static void work_on_thread(void *data)
{
	struct offload *offload = data;

	offload->work(offload->data);
}

static void return_to_loop(void *data)
{
	g_autofree struct offload *offload = data;

	offload->session->offloaded = false;
	session_nudge(offload->session);
	offload->done(offload->data);
}

void session_offload(struct session *session, pool_step work, pool_step done, void *data)
{
	struct offload offload = { session, work, done, data };

	session->offloaded = true;
	pool_submit(session->server->pool, work_on_thread, return_to_loop,
		    g_memdup2(&offload, sizeof(offload)));
}
