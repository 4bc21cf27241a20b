/* SPDX-License-Identifier: MIT */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Returns a string to free(), or NULL without memory. */
char *base64_encode(const void *bytes, size_t length);

/*
 * Skips white space and accepts missing padding. Returns bytes to free(), or NULL with errno
 * EINVAL for any other character, or ENOMEM.
 */
uint8_t *base64_decode(const char *text, size_t *ret_length);
