/* SPDX-License-Identifier: MIT */
/* Shared by the files that make up the server. */
#pragma once

#include "base/cjson.h"
#include "base/fields.h"
#include "base/pool.h"
#include "base/timer.h"
#include "canvas/buffer.h"
#include "server/inbox.h"
#include "server/server.h"

struct server {
	sd_event *loop;
	sd_event_source *accepting;
	struct timer accept_pause;
	struct fleet *fleet;
	struct server_hooks hooks;
	struct pool *pool;
	GQueue sessions;
	GPtrArray *subscribers; /* of struct session */
	GHashTable *users;	/* uid to struct user */
	bool stopping;
};

struct user {
	uid_t uid;
	unsigned connections;
	size_t input_bytes;
};

/* A shared buffer. Its panel and layer are looked up at each commit, since either may go. */
struct attached_buffer {
	int id; /* 0 for a free slot */
	struct buffer buffer;
	char *panel, *layer;
};

/* One client's connection. */
struct session {
	struct server *server;
	struct user *user;
	GList link;
	int fd;
	sd_event_source *io, *resume;
	uint32_t watched; /* the epoll events asked for */
	bool running;	  /* inside its own turn on the loop */
	bool peer_gone;	  /* what it sent still takes effect, but nothing can be answered */

	struct inbox inbox;
	GString *outbox;
	size_t sent;

	/* The message that is taking effect */
	const struct message *message;
	cJSON *parsed;
	const cJSON *next_request;
	struct batch *batch;
	struct call *call; /* the request that later ones wait for */
	bool offloaded;	   /* a thread works on the message, so the session must stay */

	GQueue waiting;	     /* calls that have taken effect, and are not yet answered */
	size_t parked_bytes; /* of answers in batches that wait for one of those */

	unsigned subscribed; /* a bit for each type of event */
	char *subscribed_panel;
	unsigned dropped_events;

	struct attached_buffer buffers[LIMIT_BUFFERS];
	int last_buffer_id;
};

/* session.c */
void session_start(struct server *server, int fd, struct user *user);
void session_free(struct session *session);
void session_send(struct session *session, const char *line);
bool session_is_backed_up(const struct session *session);
/* Has the session look again, soon, at what it can do. */
void session_nudge(struct session *session);
/* Runs `work` on a thread and `done` on the loop, with the session's requests held meanwhile. */
void session_offload(struct session *session, pool_step work, pool_step done, void *data);

/* server.c */
void server_release_user(struct server *server, struct user *user);

/* rpc.c */
void rpc_begin_message(struct session *session);
/* Starts the message's next request; false if there is none. */
bool rpc_step(struct session *session);
void rpc_end_message(struct session *session);

/* events.c */
void events_unsubscribe(struct session *session);
void events_report_overflow(struct session *session);

/* method-buffer.c */
void buffers_detach_all(struct session *session);
