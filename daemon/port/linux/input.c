/* SPDX-License-Identifier: MIT */
#include "port/linux/input.h"

#include <errno.h>
#include <poll.h>

#include "base/clock.h"

/* For a line that has no interrupt, as on many GPIO expanders. */
#define LOOK_EVERY (1 * USEC_PER_MSEC)

#define NSEC_PER_USEC 1000

struct input {
	struct gpio_request *request;
	struct pin pin;
	bool has_edges;
};

struct input *input_take(const struct pin *pin, enum bias bias, enum gpio_edges edges,
			 struct error *err)
{
	struct gpio_request *request = gpio_request_input(pin->chip_path, pin->offset, bias, edges);
	bool has_edges = request;

	if (!request && edges == GPIO_EDGES_BOTH)
		request = gpio_request_input(pin->chip_path, pin->offset, bias, GPIO_EDGES_NONE);
	if (!request) {
		int cause = errno;

		if (pin_check_free(pin, err) == 0)
			pin_explain_request(pin, cause, err);
		return NULL;
	}

	struct input *input = g_new(struct input, 1);
	*input = (struct input){ request, *pin, has_edges };
	return input;
}

void input_release(struct input *input)
{
	gpio_release(input->request);
	g_free(input);
}

static uint64_t time_until(uint64_t deadline)
{
	uint64_t now = clock_now();

	return deadline > now ? deadline - now : 0;
}

/* Returns 1 after emptying the queue of edges, or 0 if it is still empty at the deadline. */
static int take_edges(struct input *input, uint64_t deadline, struct error *err)
{
	struct pollfd queue = { .fd = gpio_edge_fd(input->request), .events = POLLIN };
	int ready;

	do {
		uint64_t left = time_until(deadline);
		struct timespec timeout = {
			.tv_sec = (time_t)(left / USEC_PER_SEC),
			.tv_nsec = (long)(left % USEC_PER_SEC) * NSEC_PER_USEC,
		};

		ready = ppoll(&queue, 1, &timeout, NULL);
	} while (ready < 0 && errno == EINTR);

	if (ready > 0 && queue.revents & (POLLERR | POLLHUP))
		return pin_explain_use(&input->pin, ENODEV, err);
	if (ready < 0 || (ready > 0 && gpio_drop_edges(input->request) < 0))
		return pin_explain_use(&input->pin, errno, err);
	return ready;
}

/* Edges only wake us: an earlier one is never reported, and a quick one can be lost. */
int input_wait_level(struct input *input, bool level, uint64_t timeout, struct error *err)
{
	uint64_t deadline = clock_now() + timeout;

	for (;;) {
		bool last_look = time_until(deadline) == 0;
		int seen = gpio_read(input->request);

		if (seen < 0)
			return pin_explain_use(&input->pin, errno, err);
		if (seen == level || last_look)
			return seen == level;
		if (!input->has_edges)
			g_usleep(LOOK_EVERY);
		else if (take_edges(input, deadline, err) < 0)
			return -1;
	}
}

int input_wait_edge(struct input *input, uint64_t timeout, struct error *err)
{
	/* What is queued came before this call. */
	if (take_edges(input, 0, err) < 0)
		return -1;
	return take_edges(input, clock_now() + timeout, err);
}
