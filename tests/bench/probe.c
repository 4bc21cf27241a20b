/* SPDX-License-Identifier: MIT */
/* The timed loops of the benchmarks, which Python would slow. Each prints one number. */
#include <epdclient.h>
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define WIDTH 410
#define HEIGHT 502
#define FRAME_BYTES ((size_t)WIDTH * HEIGHT * sizeof(uint32_t))
/* About those of a small draw. */
#define ECHO_BYTES 128
#define STATUS_PAUSE_USEC 1000

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static int compare(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static double percentile(double *times, int count, int percent)
{
	qsort(times, count, sizeof(*times), compare);
	return times[count * percent / 100];
}

static void run(struct epd_client *client, struct epd_request *request)
{
	if (epd_request_run(request) < 0)
		errx(EXIT_FAILURE, "%s", epd_client_get_error_message(client));
}

static double time_echo(double *times, int count)
{
	char message[ECHO_BYTES] = "";
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) < 0)
		err(EXIT_FAILURE, "socketpair");
	if (fork() == 0) {
		close(ends[0]);
		while (read(ends[1], message, ECHO_BYTES) > 0 &&
		       write(ends[1], message, ECHO_BYTES) > 0)
			;
		_exit(EXIT_SUCCESS);
	}
	for (int i = 0; i < count; i++) {
		double start = now();

		if (write(ends[0], message, ECHO_BYTES) < 0 ||
		    read(ends[0], message, ECHO_BYTES) < 0)
			err(EXIT_FAILURE, "echo");
		times[i] = now() - start;
	}
	close(ends[0]);
	wait(NULL);
	return percentile(times, count, 50);
}

static double time_draw(struct epd_client *client, double *times, int count)
{
	for (int i = 0; i < count; i++) {
		double start = now();
		struct epd_request *request = epd_request_new_draw(client);

		epd_op_set_fill(epd_draw_rect(request, i % 100, 8, 20, 20), "black");
		epd_request_set_refresh(request, EPD_REFRESH_NONE);
		run(client, request);
		epd_request_free(request);
		times[i] = now() - start;
	}
	return percentile(times, count, 50);
}

static double time_status(struct epd_client *client, double *times, int count)
{
	struct epd_request *request = epd_request_new_status(client);

	for (int i = 0; i < count; i++) {
		double start = now();

		run(client, request);
		times[i] = now() - start;
		usleep(STATUS_PAUSE_USEC);
	}
	epd_request_free(request);
	return percentile(times, count, 99);
}

/* Every pixel differs from the frame before. */
static void paint(uint32_t *pixels, int frame)
{
	for (uint32_t i = 0; i < WIDTH * HEIGHT; i++)
		pixels[i] = i + frame * 0x182838U;
}

static double time_memcpy(double *times, int count)
{
	uint32_t *from = malloc(FRAME_BYTES), *volatile to = malloc(FRAME_BYTES);

	paint(from, 0);
	for (int i = 0; i < count; i++) {
		double start = now();

		memcpy(to, from, FRAME_BYTES);
		times[i] = now() - start;
	}
	free(from);
	free(to);
	return percentile(times, count, 50);
}

/* Returns frames a second. */
static double stream(struct epd_client *client, int count, bool overlap)
{
	struct epd_buffer *buffer = epd_buffer_new(client, WIDTH, HEIGHT, EPD_BUFFER_XRGB8888);
	struct epd_request *attach = epd_request_new_attach(buffer);
	struct epd_request *commit = epd_request_new_commit(buffer);

	run(client, attach);
	run(client, commit);

	double start = now();
	for (int i = 0; i < count; i++) {
		paint(epd_buffer_get_pixels(buffer), i + 1);
		epd_request_set_wait(commit, !overlap || i == count - 1);
		run(client, commit);
	}
	double rate = count / (now() - start);

	epd_request_free(attach);
	epd_request_free(commit);
	epd_buffer_free(buffer);
	return rate;
}

int main(int argc, char **argv)
{
	int count = argc == 3 ? atoi(argv[2]) : 0;

	if (count <= 0)
		errx(EXIT_FAILURE, "usage: probe echo|draw|status|stream|frames|memcpy COUNT");

	struct epd_client *client = epd_client_new(NULL);
	double *times = calloc(count, sizeof(*times)), figure;

	if (strcmp(argv[1], "echo") == 0)
		figure = time_echo(times, count);
	else if (strcmp(argv[1], "draw") == 0)
		figure = time_draw(client, times, count);
	else if (strcmp(argv[1], "status") == 0)
		figure = time_status(client, times, count);
	else if (strcmp(argv[1], "stream") == 0 || strcmp(argv[1], "frames") == 0)
		figure = stream(client, count, strcmp(argv[1], "stream") == 0);
	else
		figure = time_memcpy(times, count);
	printf("%.9f\n", figure);
	free(times);
	epd_client_free(client);
	return EXIT_SUCCESS;
}
