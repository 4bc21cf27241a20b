/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define UTF8_MAX_BYTES 4

/* Reads one character; returns its length, or 0 if the bytes are not UTF-8. */
size_t utf8_decode(const char *text, size_t length, uint32_t *ret_character);

/* Writes up to UTF8_MAX_BYTES; returns how many. */
size_t utf8_encode(uint32_t character, char *out);

/* The length of the longest start of `text` that is UTF-8. */
size_t utf8_valid_prefix(const char *text, size_t length);

/*
 * Replaces control characters, direction overrides and broken bytes with '?', in place, so
 * that the text can neither forge a log line nor steer a terminal.
 */
void utf8_make_printable(char *text);
