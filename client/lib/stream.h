/* SPDX-License-Identifier: MIT */
/* Lines and descriptors over a socket, queued both ways so that nothing blocks. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/queue.h>

#include "client/lib/failure.h"

struct stream {
	int fd; /* -1 while closed */

	STAILQ_HEAD(, outgoing) output;
	size_t output_bytes;
	int write_error; /* an errno */

	char *input;
	size_t capacity, filled;
	size_t line_start, searched; /* no newline lies between these */
};

void stream_init(struct stream *stream);
void stream_close(struct stream *stream);

/* Takes `text`, which came from cJSON, and copies the descriptors. */
int stream_queue(struct stream *stream, char *text, const int *fds, size_t fd_count,
		 struct failure *failure);

/*
 * Writes what the socket takes. A failure only sets `write_error`, and is reported by
 * stream_read() after whatever the daemon had still to say.
 */
void stream_flush(struct stream *stream);
bool stream_has_output(const struct stream *stream);

/* Reads once; fails at the end of the stream. */
int stream_read(struct stream *stream, struct failure *failure);

/* The next whole line without its newline, or NULL. It lasts until the next read. */
const char *stream_next_line(struct stream *stream, size_t *ret_length);
