/* SPDX-License-Identifier: MIT */
#include "port/linux/input.h"

#include <errno.h>
#include <poll.h>

#include "base/clock.h"

/* For a line that has no interrupt, as on many GPIO expanders. */
#define LOOK_EVERY (1 * USEC_PER_MSEC)

/* Longer than what a loose wire picks up from the bus or the mains. */
#define LONG_PULSE (20 * USEC_PER_MSEC)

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

/* Empties the queue and returns the count of its edges: 0 if there is none by the deadline. */
static int take_edges(struct input *input, uint64_t deadline,
		      struct gpio_edge ret_edges[GPIO_EDGE_QUEUE], struct error *err)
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

	int count = ready > 0 ? gpio_read_edges(input->request, ret_edges) : ready;
	return count < 0 ? pin_explain_use(&input->pin, errno, err) : count;
}

/* `last` carries the newest edge from one call to the next. */
static bool ends_pulse(struct gpio_edge *last, const struct gpio_edge *edges, int count, bool level,
		       uint64_t since)
{
	for (int i = 0; i < count; *last = edges[i++]) {
		uint64_t start = last->nsec / NSEC_PER_USEC, end = edges[i].nsec / NSEC_PER_USEC;

		if (last->rising == level && edges[i].rising != level && start >= since &&
		    end >= start + LONG_PULSE && end <= clock_now())
			return true;
	}
	return false;
}

/* The level decides: an edge before the request is never reported, and a quick one can be lost. */
int input_wait_level(struct input *input, bool level, uint64_t since, uint64_t timeout,
		     struct error *err)
{
	uint64_t deadline = clock_now() + timeout;
	struct gpio_edge last = { .rising = !level };

	for (;;) {
		struct gpio_edge edges[GPIO_EDGE_QUEUE];
		bool last_look = time_until(deadline) == 0;
		int seen = gpio_read(input->request);

		if (seen < 0)
			return pin_explain_use(&input->pin, errno, err);
		if (seen == level)
			return 1;

		int count = input->has_edges ? take_edges(input, deadline, edges, err) : 0;
		if (count < 0)
			return -1;
		if (ends_pulse(&last, edges, count, level, since))
			return 1;
		if (last_look)
			return 0;
		if (!input->has_edges)
			g_usleep(LOOK_EVERY);
	}
}

int input_wait_edge(struct input *input, uint64_t timeout, struct error *err)
{
	struct gpio_edge edges[GPIO_EDGE_QUEUE];

	/* What is queued came before this call. */
	if (take_edges(input, 0, edges, err) < 0)
		return -1;

	int count = take_edges(input, clock_now() + timeout, edges, err);
	return MIN(count, 1);
}
