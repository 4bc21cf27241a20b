/* SPDX-License-Identifier: MIT */
#pragma once

#include "client/lib/client.h"
#include "proto/limits.h"

struct epd_op {
	struct epd_request *request;
	cJSON *json;
	struct epd_op *next;
};

struct epd_request {
	struct epd_client *client;
	const char *method;
	cJSON *message, *params; /* the one holds the other */
	cJSON *keys;		 /* holds the keys that the caller chose */
	struct epd_op *ops;	 /* the newest first */
	int fds[LIMIT_FDS];
	size_t fd_count;
	struct epd_buffer *buffer; /* of an attach or a commit */
	bool has_raw_json;
	/* The first mistake in building it; kept apart, since nearly every request has none. */
	const struct failure *mistake;

	int time_limit;
	epd_progress_handler progress_handler;
	void *progress_data;
	epd_done_handler done_handler;
	void *done_data;

	/* While it is under way */
	TAILQ_ENTRY(epd_request) link;
	int64_t id; /* 0 when it is not */
	unsigned connection;
	int64_t started, deadline;
	bool lost;

	cJSON *reply;
	void *picture;
	size_t picture_size;
};

/* `method` must outlive the request. */
struct epd_request *request_new(struct epd_client *client, const char *method);
bool request_is(const struct epd_request *request, const char *method);

/* Records a mistake, which running or sending the request will report. */
__attribute__((format(printf, 3, 4))) void request_spoil(struct epd_request *request, int code,
							 const char *format, ...);

/* Takes `fd`; returns its index in the message. The caller has checked that there is room. */
int request_add_fd(struct epd_request *request, int fd);

/* Parses a JSON object that the caller wrote; a failure spoils the request. */
cJSON *request_parse_object(struct epd_request *request, const char *json);

/* Takes it off the list of pending requests, if it is there. */
void request_withdraw(struct epd_request *request);
void request_forget_result(struct epd_request *request);
