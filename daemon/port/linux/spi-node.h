/* SPDX-License-Identifier: MIT */
/* The spidev nodes that this process has open, each locked against other programs. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

struct spi_node {
	int fd;
	pthread_mutex_t *bus_lock; /* recursive, and the same for every node of one bus */
	uint32_t mode;		   /* what was last set; under bus_lock */
};

/* Only those who all say `shared`, having chip selects of their own, can have one node. */
struct spi_node *spi_node_take(const char *path, bool shared, struct error *err);
void spi_node_release(struct spi_node *node);

/* The first steps of taking one, for a diagnosis. */
int spi_node_check_present(const char *path, struct error *err);
int spi_node_check_access(const char *path, struct error *err);
