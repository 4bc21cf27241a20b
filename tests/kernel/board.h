/* SPDX-License-Identifier: MIT */
/* The stand-in's hardware: one header of GPIO lines, SPI buses, and the modules wired to them. */
#pragma once

#include <linux/gpio.h>

#include "call.h"
#include "port/sim/module.h"

#define HEADER_LINES 54

struct line_request;

struct gpio_line {
	char consumer[GPIO_MAX_NAME_SIZE]; /* empty if it is free */
	struct line_request *request;	   /* NULL unless a program holds it */
	uint64_t flags;			   /* GPIO_V2_LINE_FLAG_*, whichever uAPI set them */
	bool driven;			   /* as on a Raspberry Pi, a released output stays one */
	bool level, level_at_request;
};

struct wired_panel {
	struct panel_settings settings;
	struct module *module;
	int offsets[LINE_COUNT]; /* on the header; -1 if not wired */
	uint64_t now, real_time;
	bool fails_among_pixels;
};

struct board {
	const char *root;
	GPtrArray *panels; /* of struct wired_panel */
	struct gpio_line lines[HEADER_LINES];
	GPtrArray *requests; /* of struct line_request */
	size_t bufsiz;
	uint64_t calls, bytes;
};

/* Takes an offset, or "GPIO" and one. */
int board_find_offset(const char *line);

/* Wires the modules as the panels of `settings` say. */
void board_wire(struct board *board, const struct settings *settings);
void board_clear(struct board *board);

/* Brings the modules up to the present. */
void board_catch_up(struct board *board);

/* Nobody waits in earnest: the module on this line jumps to its next edge, if within `timeout`. */
void board_skip_to_edge(struct board *board, unsigned offset, bool rising_only, uint64_t timeout);

/* Shows the modules the levels of the outputs. */
void board_drive(struct board *board);

void board_release_line(struct board *board, unsigned offset);

/* False once the node has been removed, or removed and made anew. */
bool board_has_node(const struct board *board, const char *name, uint64_t inode);

struct exchange {
	struct call call;
	uint8_t *payload; /* the call's, and then the answer's */
	size_t size;
	int fd; /* to hand over, or -1 */
};

/* Each returns the call's result, or a negative errno. */
int spi_ioctl(struct board *board, struct exchange *exchange);
int gpio_chip_ioctl(struct board *board, struct exchange *exchange);
int gpio_request_call(struct board *board, struct exchange *exchange);

/* Frees the lines whose descriptors have been closed. */
void gpio_reap_requests(struct board *board);

/* An input has changed. Returns false if its holder takes no more edges for now. */
bool gpio_report_edge(struct board *board, unsigned offset, uint64_t now);
