/* SPDX-License-Identifier: MIT */
/* Waiting for a line, with scripted levels and edges in place of libgpiod. */
#include "unit.h"

#include <errno.h>
#include <unistd.h>

#include "base/clock.h"
#include "port/linux/input.h"

#define PATIENCE (60 * USEC_PER_SEC)

static struct gpio_request {
	int queue[2]; /* a pipe of struct gpio_edge */
	bool has_interrupt;
	int reads_until_high; /* negative for never */
} line;

static const struct pin pin;
static struct input *input;
static struct error err;

struct gpio_request *gpio_request_input(const char *chip_path G_GNUC_UNUSED,
					unsigned offset G_GNUC_UNUSED, enum bias bias G_GNUC_UNUSED,
					enum gpio_edges edges)
{
	errno = ENXIO;
	return line.has_interrupt || edges == GPIO_EDGES_NONE ? &line : NULL;
}

void gpio_release(struct gpio_request *request)
{
	close(request->queue[0]);
	close(request->queue[1]);
}

int gpio_read(struct gpio_request *request)
{
	return request->reads_until_high-- == 0;
}

int gpio_edge_fd(struct gpio_request *request)
{
	assert_true(request->has_interrupt);
	return request->queue[0];
}

/* One at a time, as if each had come after we woke for the one before. */
int gpio_read_edges(struct gpio_request *request, struct gpio_edge ret_edges[GPIO_EDGE_QUEUE])
{
	return read(request->queue[0], ret_edges, sizeof(*ret_edges)) == sizeof(*ret_edges);
}

static void take_line(bool has_interrupt, int reads_until_high)
{
	line = (struct gpio_request){ .has_interrupt = has_interrupt,
				      .reads_until_high = reads_until_high };
	assert_int_equal(pipe(line.queue), 0);
	input = input_take(&pin, BIAS_AS_IS, GPIO_EDGES_BOTH, &err);
	assert_non_null(input);
}

static int release_line(void **state G_GNUC_UNUSED)
{
	input_release(input);
	return 0;
}

static void queue_pulse(uint64_t start, uint64_t length)
{
	const struct gpio_edge edges[] = { { start * 1000, true },
					   { (start + length) * 1000, false } };

	assert_int_equal(write(line.queue[1], edges, sizeof(edges)), sizeof(edges));
}

static void test_a_refresh_that_ended_before_we_looked_counts(void **state G_GNUC_UNUSED)
{
	uint64_t command = clock_now() - USEC_PER_SEC;

	take_line(true, -1);
	queue_pulse(command + 10, 300 * USEC_PER_MSEC);
	assert_int_equal(input_wait_level(input, true, command, PATIENCE, &err), 1);
}

static void test_old_pulses_noise_and_other_clocks_do_not(void **state G_GNUC_UNUSED)
{
	uint64_t command = clock_now() - USEC_PER_SEC;

	take_line(true, -1);
	queue_pulse(command - 400 * USEC_PER_MSEC, 300 * USEC_PER_MSEC);
	queue_pulse(command + 10, 10 * USEC_PER_MSEC);
	queue_pulse(g_get_real_time(), 300 * USEC_PER_MSEC);
	assert_int_equal(input_wait_level(input, true, command, 50 * USEC_PER_MSEC, &err), 0);
}

static void test_a_line_without_an_interrupt_is_polled(void **state G_GNUC_UNUSED)
{
	take_line(false, 3);
	assert_int_equal(input_wait_level(input, true, 0, 0, &err), 0);
	assert_int_equal(input_wait_level(input, true, 0, PATIENCE, &err), 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(test_a_refresh_that_ended_before_we_looked_counts,
					  release_line),
		cmocka_unit_test_teardown(test_old_pulses_noise_and_other_clocks_do_not,
					  release_line),
		cmocka_unit_test_teardown(test_a_line_without_an_interrupt_is_polled, release_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
