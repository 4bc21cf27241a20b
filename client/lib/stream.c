/* SPDX-License-Identifier: MIT */
#include "client/lib/stream.h"

#include <epdclient.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "proto/limits.h"

#define USUAL_INPUT_BYTES ((size_t)16 * KIB)
#define MOST_INPUT_BYTES ((size_t)64 * MIB)
#define MOST_OUTPUT_BYTES ((size_t)64 * MIB)

struct outgoing {
	STAILQ_ENTRY(outgoing) link;
	char *text;
	size_t length, sent;
	size_t fd_count;
	int fds[];
};

static void close_fds(struct outgoing *message)
{
	while (message->fd_count > 0)
		close(message->fds[--message->fd_count]);
}

static void outgoing_free(struct outgoing *message)
{
	close_fds(message);
	cJSON_free(message->text);
	free(message);
}

static void drop_first(struct stream *stream)
{
	struct outgoing *message = STAILQ_FIRST(&stream->output);

	STAILQ_REMOVE_HEAD(&stream->output, link);
	stream->output_bytes -= message->length;
	outgoing_free(message);
}

void stream_init(struct stream *stream)
{
	*stream = (struct stream){ .fd = -1 };
	STAILQ_INIT(&stream->output);
}

void stream_close(struct stream *stream)
{
	while (stream_has_output(stream))
		drop_first(stream);
	if (stream->fd >= 0)
		close(stream->fd);
	free(stream->input);
	stream_init(stream);
}

bool stream_has_output(const struct stream *stream)
{
	return !STAILQ_EMPTY(&stream->output);
}

int stream_queue(struct stream *stream, char *text, const int *fds, size_t fd_count,
		 struct failure *failure)
{
	struct outgoing *message = malloc(sizeof(*message) + fd_count * sizeof(int));

	if (!message) {
		cJSON_free(text);
		return failure_no_memory(failure);
	}
	*message = (struct outgoing){ .text = text, .length = strlen(text) + 1 };
	text[message->length - 1] = '\n';
	if (stream->output_bytes + message->length > MOST_OUTPUT_BYTES) {
		failure_set(
			failure, EPD_ERROR_LIMIT,
			"%zu MiB of requests are still unsent; dispatch, and let them finish first",
			stream->output_bytes / MIB);
		goto err_free;
	}
	for (; message->fd_count < fd_count; message->fd_count++) {
		message->fds[message->fd_count] = fcntl(fds[message->fd_count], F_DUPFD_CLOEXEC, 0);
		if (message->fds[message->fd_count] < 0) {
			failure_from_errno(failure, "pass a file to epdd");
			goto err_free;
		}
	}
	STAILQ_INSERT_TAIL(&stream->output, message, link);
	stream->output_bytes += message->length;
	return 0;

err_free:
	outgoing_free(message);
	return -1;
}

static ssize_t send_some(int fd, const struct outgoing *message)
{
	union {
		struct cmsghdr header;
		char space[CMSG_SPACE(LIMIT_FDS * sizeof(int))];
	} control = { .space = "" };
	struct iovec rest = { message->text + message->sent, message->length - message->sent };
	struct msghdr packet = { .msg_iov = &rest, .msg_iovlen = 1 };
	size_t fd_bytes = message->fd_count * sizeof(int);

	if (fd_bytes == 0)
		return send(fd, rest.iov_base, rest.iov_len, MSG_NOSIGNAL);

	control.header.cmsg_level = SOL_SOCKET;
	control.header.cmsg_type = SCM_RIGHTS;
	control.header.cmsg_len = CMSG_LEN(fd_bytes);
	memcpy(control.space + CMSG_LEN(0), message->fds, fd_bytes);
	packet.msg_control = &control;
	packet.msg_controllen = CMSG_SPACE(fd_bytes);
	return sendmsg(fd, &packet, MSG_NOSIGNAL);
}

void stream_flush(struct stream *stream)
{
	while (stream_has_output(stream) && !stream->write_error) {
		struct outgoing *message = STAILQ_FIRST(&stream->output);
		ssize_t sent = send_some(stream->fd, message);

		if (sent >= 0) {
			close_fds(message);
			message->sent += sent;
			if (message->sent == message->length)
				drop_first(stream);
		} else if (errno == EAGAIN) {
			return;
		} else if (errno != EINTR) {
			stream->write_error = errno;
			/* What has arrived can still be read, and then the stream ends. */
			shutdown(stream->fd, SHUT_RDWR);
		}
	}
	while (stream_has_output(stream))
		drop_first(stream);
}

static int make_room(struct stream *stream, struct failure *failure)
{
	size_t wanted = stream->capacity;

	if (stream->line_start > 0) {
		stream->filled -= stream->line_start;
		stream->searched -= stream->line_start;
		memmove(stream->input, stream->input + stream->line_start, stream->filled);
		stream->line_start = 0;
	}
	if (stream->filled == 0)
		wanted = USUAL_INPUT_BYTES;
	else if (stream->filled == stream->capacity)
		wanted *= 2;
	if (wanted == stream->capacity)
		return 0;
	if (wanted > MOST_INPUT_BYTES)
		return failure_set(failure, EPD_ERROR_PROTOCOL,
				   "a reply has no end; check that the socket is epdd's");

	char *input = realloc(stream->input, wanted);
	if (!input)
		return failure_no_memory(failure);
	stream->input = input;
	stream->capacity = wanted;
	return 0;
}

int stream_read(struct stream *stream, struct failure *failure)
{
	if (make_room(stream, failure) < 0)
		return -1;

	ssize_t got = recv(stream->fd, stream->input + stream->filled,
			   stream->capacity - stream->filled, 0);
	if (got > 0)
		stream->filled += got;
	if (got > 0 || (got < 0 && (errno == EAGAIN || errno == EINTR)))
		return 0;

	errno = stream->write_error;
	if (errno != 0 && errno != EPIPE && errno != ECONNRESET)
		return failure_from_errno(failure, "send to epdd");
	return failure_set(failure, EPD_ERROR_DISCONNECTED,
			   "epdd closed the connection; if it was not stopped on purpose, "
			   "`journalctl -u epdd` says why");
}

const char *stream_next_line(struct stream *stream, size_t *ret_length)
{
	if (stream->searched == stream->filled)
		return NULL;

	const char *line = stream->input + stream->line_start;
	const char *end =
		memchr(stream->input + stream->searched, '\n', stream->filled - stream->searched);
	if (!end) {
		stream->searched = stream->filled;
		return NULL;
	}
	*ret_length = end - line;
	stream->line_start = stream->searched = end + 1 - stream->input;
	return line;
}
