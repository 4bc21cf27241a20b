/* SPDX-License-Identifier: MIT */
/*
 * What we need of libgpiod, alike for its versions 1.6 and 2. As there, a failure is NULL or -1
 * with errno set.
 */
#pragma once

#include <linux/gpio.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "config/settings.h"

/* What gpioinfo shows beside the lines that we hold. */
#define GPIO_CONSUMER "epdd"

/* The kernel queues this many edges of a line. */
#define GPIO_EDGE_QUEUE 16

struct gpiod_chip;
struct gpio_request;

struct gpio_chip_facts {
	char label[GPIO_MAX_NAME_SIZE];
	unsigned n_lines;
};

struct gpio_line_facts {
	char name[GPIO_MAX_NAME_SIZE];
	char holder[GPIO_MAX_NAME_SIZE];
	bool held;
};

enum gpio_edges {
	GPIO_EDGES_NONE,
	GPIO_EDGES_RISING,
	GPIO_EDGES_BOTH,
};

struct gpio_edge {
	uint64_t nsec; /* CLOCK_MONOTONIC since Linux 5.7, CLOCK_REALTIME before */
	bool rising;
};

/* For a chip from gpiod_chip_open(), which both versions have. */
int gpio_read_chip_facts(struct gpiod_chip *chip, struct gpio_chip_facts *ret_facts);
int gpio_read_line_facts(struct gpiod_chip *chip, unsigned offset,
			 struct gpio_line_facts *ret_facts);

/* Bit N of `levels` is for offsets[N]; there are at most LINE_COUNT. */
struct gpio_request *gpio_request_outputs(const char *chip_path, const unsigned *offsets,
					  size_t count, uint32_t levels);
struct gpio_request *gpio_request_input(const char *chip_path, unsigned offset, enum bias bias,
					enum gpio_edges edges);
void gpio_release(struct gpio_request *request);

/* Each is one system call. gpio_read() gives the level of the first line. */
int gpio_write(struct gpio_request *request, uint32_t levels);
int gpio_read(struct gpio_request *request);

/* Readable while edges are queued; only then may they be read, which gives their count. */
int gpio_edge_fd(struct gpio_request *request);
int gpio_read_edges(struct gpio_request *request, struct gpio_edge ret_edges[GPIO_EDGE_QUEUE]);
