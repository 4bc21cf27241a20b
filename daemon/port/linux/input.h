/* SPDX-License-Identifier: MIT */
/* An input line, and waiting for it. The waits return 1, or 0 after `timeout`. */
#pragma once

#include "port/linux/pin.h"

struct input;

/* With GPIO_EDGES_BOTH it serves input_wait_level(), with GPIO_EDGES_RISING input_wait_edge(). */
struct input *input_take(const struct pin *pin, enum bias bias, enum gpio_edges edges,
			 struct error *err);
void input_release(struct input *input);

/*
 * A long pulse to `level` that began after `since` counts too, though it is over. A busy board can
 * keep us from looking for longer than a partial refresh takes.
 */
int input_wait_level(struct input *input, bool level, uint64_t since, uint64_t timeout,
		     struct error *err);

int input_wait_edge(struct input *input, uint64_t timeout, struct error *err);
