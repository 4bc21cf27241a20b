/* SPDX-License-Identifier: MIT */
#include "decoder/decoder.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/paths.h"
#include "proto/limits.h"

#define HELPER "epdd-decode"

/* Two, so that one slow picture holds up no other, and a small board's memory suffices. */
#define MAX_HELPERS 2

/* The helper needs no more of the environment than where its libraries and fonts are. */
static const char *const inherited_variables[] = {
	"FONTCONFIG_FILE", "FONTCONFIG_PATH", "GDK_PIXBUF_MODULE_FILE", "HOME",
	"LD_LIBRARY_PATH", "XDG_CACHE_HOME",  "XDG_CONFIG_HOME",	"XDG_DATA_HOME",
};

static struct {
	pthread_mutex_t lock;
	pthread_cond_t freed;
	int running;
} helpers = { PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0 };

static int refuse_as_slow(struct error *err)
{
	return error_set(err, ERROR_LIMIT,
			 "the picture was not decoded within the %d s that a drawing may take; "
			 "send a smaller or simpler one",
			 LIMIT_DRAW_SECONDS);
}

static bool take_turn(uint64_t deadline)
{
	struct timespec until = { .tv_sec = (time_t)(deadline / USEC_PER_SEC) + 1 };
	int late = 0;

	pthread_mutex_lock(&helpers.lock);
	while (helpers.running == MAX_HELPERS && !late)
		late = pthread_cond_clockwait(&helpers.freed, &helpers.lock, CLOCK_MONOTONIC,
					      &until);
	helpers.running += !late;
	pthread_mutex_unlock(&helpers.lock);
	return !late;
}

static void end_turn(void)
{
	pthread_mutex_lock(&helpers.lock);
	helpers.running--;
	pthread_cond_broadcast(&helpers.freed);
	pthread_mutex_unlock(&helpers.lock);
}

static char **helper_environment(void)
{
	char **environment = g_new0(char *, 1);

	for (size_t i = 0; i < G_N_ELEMENTS(inherited_variables); i++) {
		const char *name = inherited_variables[i], *value = g_getenv(name);

		if (value)
			environment = g_environ_setenv(environment, name, value, TRUE);
	}
	return environment;
}

static int spawn_helper(int file, int channel, pid_t *ret_pid, struct error *err)
{
	g_autofree char *path = path_to_helper(HELPER);
	g_auto(GStrv) environment = helper_environment();
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	sigset_t none, all;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, channel, STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&actions, channel, STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&actions, file, DECODE_FILE_FD);
	/* What the loaders print quotes the file, and must not reach the journal. */
	posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
	posix_spawn_file_actions_addclosefrom_np(&actions, DECODE_FILE_FD + 1);
	sigemptyset(&none);
	sigfillset(&all);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &none);
	posix_spawnattr_setsigdefault(&attributes, &all);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);

	int failure = posix_spawn(ret_pid, path, &actions, &attributes, (char *[]){ path, NULL },
				  environment);
	posix_spawnattr_destroy(&attributes);
	posix_spawn_file_actions_destroy(&actions);
	if (failure)
		return error_set(err, ERROR_INTERNAL, "cannot run %s: %s; check the installation",
				 path, g_strerror(failure));
	return 0;
}

static int receive(int channel, void *buffer, size_t length, uint64_t deadline, struct error *err)
{
	for (size_t done = 0; done < length;) {
		struct pollfd readable = { .fd = channel, .events = POLLIN };
		uint64_t now = clock_now();

		if (now >= deadline)
			return refuse_as_slow(err);
		if (poll(&readable, 1, (int)((deadline - now) / USEC_PER_MSEC) + 1) <= 0)
			continue;

		ssize_t count = read(channel, (uint8_t *)buffer + done, length - done);
		if (count <= 0)
			return error_set(
				err, ERROR_BAD_PICTURE,
				"the decoder gave up: the picture is damaged, or needs more "
				"than %d MiB of memory; save it again, or smaller",
				LIMIT_DECODER_BYTES / MIB);
		done += count;
	}
	return 0;
}

static bool lies_within(struct rect inner, struct rect outer)
{
	return inner.x >= outer.x && inner.y >= outer.y && inner.w > 0 && inner.h > 0 &&
	       (int64_t)inner.x + inner.w <= outer.x + outer.w &&
	       (int64_t)inner.y + inner.h <= outer.y + outer.h;
}

/* A picture may have taken the helper over, so nothing in its reply is believed unchecked. */
static int receive_picture(int channel, struct rect visible, uint64_t deadline,
			   struct picture *ret_picture, struct error *err)
{
	struct decode_reply reply = { 0 };

	if (receive(channel, &reply, sizeof(reply), deadline, err) < 0)
		return -1;
	if (reply.code) {
		bool known = reply.code == ERROR_LIMIT || reply.code == ERROR_INTERNAL;

		return error_set(err, known ? reply.code : ERROR_BAD_PICTURE, "%.*s",
				 (int)sizeof(reply.message), reply.message);
	}
	if (!lies_within(reply.area, visible))
		reply.area = (struct rect){ 0 };

	size_t length = sizeof(uint32_t) * reply.area.w * reply.area.h;
	g_autofree uint32_t *colors = g_malloc(length);
	if (receive(channel, colors, length, deadline, err) < 0)
		return -1;
	*ret_picture = (struct picture){ reply.area, g_steal_pointer(&colors) };
	return 0;
}

static int run_helper(int file, const struct decode_request *request, uint64_t deadline,
		      struct picture *ret_picture, struct error *err)
{
	int ends[2], result;
	pid_t pid = 0;

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0)
		return error_set(err, ERROR_INTERNAL, "cannot reach the decoder: %s",
				 g_strerror(errno));
	if (write(ends[0], request, sizeof(*request)) < 0)
		result = error_set(err, ERROR_INTERNAL, "cannot write to the decoder: %s",
				   g_strerror(errno));
	else
		result = spawn_helper(file, ends[1], &pid, err);
	close(ends[1]);
	if (result == 0 && pid > 0) {
		result = receive_picture(ends[0], request->visible, deadline, ret_picture, err);
		kill(pid, SIGKILL);
		TEMP_FAILURE_RETRY(waitpid(pid, NULL, 0));
	}
	close(ends[0]);
	return result;
}

static int file_holding(const struct picture_source *source, struct error *err)
{
	int file = memfd_create("picture", MFD_CLOEXEC);

	if (file >= 0 && write(file, source->bytes, source->length) == (ssize_t)source->length)
		return file;
	error_set(err, ERROR_INTERNAL, "cannot hand the picture to the decoder: %s",
		  g_strerror(errno));
	if (file >= 0)
		close(file);
	return -1;
}

int decode_picture(const struct picture_source *source, const struct decode_request *request,
		   uint64_t deadline, struct picture *ret_picture, struct error *err)
{
	if (!take_turn(deadline))
		return refuse_as_slow(err);

	int file = source->bytes ? file_holding(source, err) : source->fd;
	int result = file < 0 ? -1 : run_helper(file, request, deadline, ret_picture, err);

	if (source->bytes && file >= 0)
		close(file);
	end_turn();
	return result;
}
