/* SPDX-License-Identifier: MIT */
#include "proto/base64.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define SPACE " \t\r\n"

static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

char *base64_encode(const void *bytes, size_t length)
{
	const uint8_t *in = bytes;
	char *text = malloc((length + 2) / 3 * 4 + 1), *out = text;

	if (!text)
		return NULL;
	for (size_t at = 0; at < length; at += 3) {
		size_t left = length - at;
		uint32_t group = in[at] << 16 | (left > 1 ? in[at + 1] << 8 : 0) |
				 (left > 2 ? in[at + 2] : 0);

		*out++ = alphabet[group >> 18];
		*out++ = alphabet[group >> 12 & 63];
		*out++ = left > 1 ? alphabet[group >> 6 & 63] : '=';
		*out++ = left > 2 ? alphabet[group & 63] : '=';
	}
	*out = '\0';
	return text;
}

uint8_t *base64_decode(const char *text, size_t *ret_length)
{
	uint8_t *bytes = malloc(strlen(text) / 4 * 3 + 3);
	int8_t values[256];
	uint32_t group = 0;
	size_t length = 0;
	int bits = 0;

	if (!bytes)
		return NULL;
	memset(values, -1, sizeof(values));
	for (int i = 0; alphabet[i]; i++)
		values[(uint8_t)alphabet[i]] = (int8_t)i;

	for (; *text; text++) {
		int8_t value = values[(uint8_t)*text];

		if (value < 0 && strchr(SPACE, *text))
			continue;
		if (value < 0)
			break;
		group = group << 6 | (uint8_t)value;
		bits += 6;
		if (bits >= 8) {
			bits -= 8;
			bytes[length++] = (uint8_t)(group >> bits);
		}
	}
	if (bits == 6 || text[strspn(text, "=" SPACE)]) {
		free(bytes);
		errno = EINVAL;
		return NULL;
	}
	*ret_length = length;
	return bytes;
}
