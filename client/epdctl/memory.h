/* SPDX-License-Identifier: MIT */
/* Allocation that ends the program when it fails, and variables that free themselves. */
#pragma once

#include <cJSON.h>
#include <epdclient.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))

/* Returns `pointer` if it is not NULL. */
__attribute__((returns_nonnull)) void *allocated(void *pointer);
__attribute__((format(printf, 1, 2), returns_nonnull)) char *format_text(const char *format, ...);
__attribute__((format(printf, 1, 0), returns_nonnull)) char *format_args(const char *format,
									 va_list args);

static inline void free_text(char **text)
{
	free(*text);
}

static inline void free_json(cJSON **json)
{
	cJSON_Delete(*json);
}

static inline void free_request(struct epd_request **request)
{
	epd_request_free(*request);
}

static inline void close_fd(const int *fd)
{
	if (*fd >= 0)
		close(*fd);
}

#define auto_text __attribute__((cleanup(free_text)))
#define auto_json __attribute__((cleanup(free_json)))
#define auto_request __attribute__((cleanup(free_request)))
#define auto_close __attribute__((cleanup(close_fd)))
