/* SPDX-License-Identifier: MIT */
/* gpio.h on libgpiod 2. */
#include "port/linux/gpio.h"

#include <errno.h>
#include <gpiod.h>

struct gpio_request {
	struct gpiod_line_request *lines;
	struct gpiod_edge_event_buffer *edges;
	unsigned first_offset;
};

static void copy_name(char *to, const char *name)
{
	g_strlcpy(to, name ? name : "", GPIO_MAX_NAME_SIZE);
}

int gpio_read_chip_facts(struct gpiod_chip *chip, struct gpio_chip_facts *ret_facts)
{
	struct gpiod_chip_info *info = gpiod_chip_get_info(chip);

	if (!info)
		return -1;
	copy_name(ret_facts->label, gpiod_chip_info_get_label(info));
	ret_facts->n_lines = gpiod_chip_info_get_num_lines(info);
	gpiod_chip_info_free(info);
	return 0;
}

int gpio_read_line_facts(struct gpiod_chip *chip, unsigned offset,
			 struct gpio_line_facts *ret_facts)
{
	struct gpiod_line_info *info = gpiod_chip_get_line_info(chip, offset);

	if (!info)
		return -1;
	copy_name(ret_facts->name, gpiod_line_info_get_name(info));
	copy_name(ret_facts->holder, gpiod_line_info_get_consumer(info));
	ret_facts->held = gpiod_line_info_is_used(info);
	gpiod_line_info_free(info);
	return 0;
}

void gpio_release(struct gpio_request *request)
{
	if (request->lines)
		gpiod_line_request_release(request->lines);
	gpiod_edge_event_buffer_free(request->edges);
	g_free(request);
}

static void unpack_levels(uint32_t levels, enum gpiod_line_value values[LINE_COUNT])
{
	for (int i = 0; i < LINE_COUNT; i++)
		values[i] = levels >> i & 1 ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

static struct gpiod_line_request *request_from_chip(const char *chip_path,
						    struct gpiod_line_config *lines)
{
	struct gpiod_request_config *config = gpiod_request_config_new();
	struct gpiod_chip *chip = config ? gpiod_chip_open(chip_path) : NULL;
	struct gpiod_line_request *request = NULL;

	if (chip) {
		gpiod_request_config_set_consumer(config, GPIO_CONSUMER);
		request = gpiod_chip_request_lines(chip, config, lines);
	}

	int cause = errno;
	if (chip)
		gpiod_chip_close(chip);
	gpiod_request_config_free(config);
	errno = cause;
	return request;
}

/* Frees `settings`. */
static struct gpio_request *request_lines(const char *chip_path, const unsigned *offsets,
					  size_t count, struct gpiod_line_settings *settings,
					  uint32_t levels)
{
	struct gpio_request *request = g_new0(struct gpio_request, 1);
	struct gpiod_line_config *lines = gpiod_line_config_new();
	enum gpiod_line_value values[LINE_COUNT];

	unpack_levels(levels, values);
	request->first_offset = offsets[0];
	request->edges = gpiod_edge_event_buffer_new(GPIO_EDGE_QUEUE);

	bool ready = lines && request->edges;
	for (size_t i = 0; ready && i < count; i++)
		ready = gpiod_line_settings_set_output_value(settings, values[i]) == 0 &&
			gpiod_line_config_add_line_settings(lines, &offsets[i], 1, settings) == 0;
	if (ready)
		request->lines = request_from_chip(chip_path, lines);

	int cause = errno;
	gpiod_line_config_free(lines);
	gpiod_line_settings_free(settings);
	if (!request->lines)
		g_clear_pointer(&request, gpio_release);
	errno = cause;
	return request;
}

struct gpio_request *gpio_request_outputs(const char *chip_path, const unsigned *offsets,
					  size_t count, uint32_t levels)
{
	struct gpiod_line_settings *settings = gpiod_line_settings_new();

	if (!settings)
		return NULL;
	gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_OUTPUT);
	return request_lines(chip_path, offsets, count, settings, levels);
}

struct gpio_request *gpio_request_input(const char *chip_path, unsigned offset, enum bias bias,
					enum gpio_edges edges)
{
	static const enum gpiod_line_edge detections[] = {
		[GPIO_EDGES_NONE] = GPIOD_LINE_EDGE_NONE,
		[GPIO_EDGES_RISING] = GPIOD_LINE_EDGE_RISING,
		[GPIO_EDGES_BOTH] = GPIOD_LINE_EDGE_BOTH,
	};
	static const enum gpiod_line_bias biases[] = {
		[BIAS_AS_IS] = GPIOD_LINE_BIAS_AS_IS,
		[BIAS_DISABLED] = GPIOD_LINE_BIAS_DISABLED,
		[BIAS_PULL_UP] = GPIOD_LINE_BIAS_PULL_UP,
		[BIAS_PULL_DOWN] = GPIOD_LINE_BIAS_PULL_DOWN,
	};
	struct gpiod_line_settings *settings = gpiod_line_settings_new();

	if (!settings)
		return NULL;
	gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT);
	gpiod_line_settings_set_edge_detection(settings, detections[edges]);
	gpiod_line_settings_set_bias(settings, biases[bias]);
	return request_lines(chip_path, &offset, 1, settings, 0);
}

int gpio_write(struct gpio_request *request, uint32_t levels)
{
	enum gpiod_line_value values[LINE_COUNT];

	unpack_levels(levels, values);
	return gpiod_line_request_set_values(request->lines, values);
}

int gpio_read(struct gpio_request *request)
{
	return gpiod_line_request_get_value(request->lines, request->first_offset);
}

int gpio_edge_fd(struct gpio_request *request)
{
	return gpiod_line_request_get_fd(request->lines);
}

int gpio_read_edges(struct gpio_request *request, struct gpio_edge ret_edges[GPIO_EDGE_QUEUE])
{
	int count = gpiod_line_request_read_edge_events(request->lines, request->edges,
							GPIO_EDGE_QUEUE);

	for (int i = 0; i < count; i++) {
		struct gpiod_edge_event *event =
			gpiod_edge_event_buffer_get_event(request->edges, i);

		ret_edges[i] = (struct gpio_edge){
			.nsec = gpiod_edge_event_get_timestamp_ns(event),
			.rising = gpiod_edge_event_get_event_type(event) ==
				  GPIOD_EDGE_EVENT_RISING_EDGE,
		};
	}
	return count;
}
