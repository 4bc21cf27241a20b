/* SPDX-License-Identifier: MIT */
/* gpio.h on libgpiod 1.6. */
#include "port/linux/gpio.h"

#include <errno.h>
#include <gpiod.h>

/* Lines die with their chip handle, so each request has its own. */
struct gpio_request {
	struct gpiod_chip *chip;
	struct gpiod_line_bulk lines;
};

static void copy_name(char *to, const char *name)
{
	g_strlcpy(to, name ? name : "", GPIO_MAX_NAME_SIZE);
}

int gpio_read_chip_facts(struct gpiod_chip *chip, struct gpio_chip_facts *ret_facts)
{
	copy_name(ret_facts->label, gpiod_chip_label(chip));
	ret_facts->n_lines = gpiod_chip_num_lines(chip);
	return 0;
}

int gpio_read_line_facts(struct gpiod_chip *chip, unsigned offset,
			 struct gpio_line_facts *ret_facts)
{
	struct gpiod_line *line = gpiod_chip_get_line(chip, offset);

	if (!line)
		return -1;
	copy_name(ret_facts->name, gpiod_line_name(line));
	copy_name(ret_facts->holder, gpiod_line_consumer(line));
	ret_facts->held = gpiod_line_is_used(line);
	return 0;
}

void gpio_release(struct gpio_request *request)
{
	if (request->chip)
		gpiod_chip_close(request->chip);
	g_free(request);
}

static void unpack_levels(uint32_t levels, int values[LINE_COUNT])
{
	for (int i = 0; i < LINE_COUNT; i++)
		values[i] = levels >> i & 1;
}

static struct gpio_request *request_lines(const char *chip_path, const unsigned *offsets,
					  size_t count, int type, int flags, uint32_t levels)
{
	const struct gpiod_line_request_config config = { GPIO_CONSUMER, type, flags };
	struct gpio_request *request = g_new0(struct gpio_request, 1);
	int values[LINE_COUNT];

	unpack_levels(levels, values);
	request->chip = gpiod_chip_open(chip_path);
	if (request->chip &&
	    gpiod_chip_get_lines(request->chip, (unsigned *)offsets, count, &request->lines) == 0 &&
	    gpiod_line_request_bulk(&request->lines, &config, values) == 0)
		return request;

	int cause = errno;
	gpio_release(request);
	errno = cause;
	return NULL;
}

struct gpio_request *gpio_request_outputs(const char *chip_path, const unsigned *offsets,
					  size_t count, uint32_t levels)
{
	return request_lines(chip_path, offsets, count, GPIOD_LINE_REQUEST_DIRECTION_OUTPUT, 0,
			     levels);
}

struct gpio_request *gpio_request_input(const char *chip_path, unsigned offset, enum bias bias,
					enum gpio_edges edges)
{
	static const int types[] = {
		[GPIO_EDGES_NONE] = GPIOD_LINE_REQUEST_DIRECTION_INPUT,
		[GPIO_EDGES_RISING] = GPIOD_LINE_REQUEST_EVENT_RISING_EDGE,
		[GPIO_EDGES_BOTH] = GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES,
	};
	static const int flags[] = {
		[BIAS_AS_IS] = 0,
		[BIAS_DISABLED] = GPIOD_LINE_REQUEST_FLAG_BIAS_DISABLE,
		[BIAS_PULL_UP] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP,
		[BIAS_PULL_DOWN] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN,
	};

	return request_lines(chip_path, &offset, 1, types[edges], flags[bias], 0);
}

int gpio_write(struct gpio_request *request, uint32_t levels)
{
	int values[LINE_COUNT];

	unpack_levels(levels, values);
	return gpiod_line_set_value_bulk(&request->lines, values);
}

int gpio_read(struct gpio_request *request)
{
	return gpiod_line_get_value(request->lines.lines[0]);
}

int gpio_edge_fd(struct gpio_request *request)
{
	return gpiod_line_event_get_fd(request->lines.lines[0]);
}

int gpio_read_edges(struct gpio_request *request, struct gpio_edge ret_edges[GPIO_EDGE_QUEUE])
{
	struct gpiod_line_event events[GPIO_EDGE_QUEUE];
	int count =
		gpiod_line_event_read_multiple(request->lines.lines[0], events, GPIO_EDGE_QUEUE);

	for (int i = 0; i < count; i++)
		ret_edges[i] = (struct gpio_edge){
			.nsec = (uint64_t)events[i].ts.tv_sec * 1000000000 + events[i].ts.tv_nsec,
			.rising = events[i].event_type == GPIOD_LINE_EVENT_RISING_EDGE,
		};
	return count;
}
