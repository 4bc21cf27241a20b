/* SPDX-License-Identifier: MIT */
#include "proto/utf8.h"

#include <string.h>

size_t utf8_decode(const char *text, size_t length, uint32_t *ret_character)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const unsigned char *bytes = (const unsigned char *)text;

	if (length == 0)
		return 0;
	if (bytes[0] < 0x80) {
		*ret_character = bytes[0];
		return 1;
	}
	if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
		return 0;

	size_t size = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
	if (size > length)
		return 0;

	uint32_t character = bytes[0] & (0x7f >> size);
	for (size_t i = 1; i < size; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		character = character << 6 | (bytes[i] & 0x3f);
	}
	bool surrogate = character >= 0xd800 && character <= 0xdfff;
	if (character < least[size] || character > 0x10ffff || surrogate)
		return 0;
	*ret_character = character;
	return size;
}

size_t utf8_encode(uint32_t character, char *out)
{
	if (character < 0x80) {
		out[0] = (char)character;
		return 1;
	}

	size_t size = character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
	for (size_t i = size - 1; i > 0; i--, character >>= 6)
		out[i] = (char)(0x80 | (character & 0x3f));
	out[0] = (char)(0xff00U >> size | character);
	return size;
}

size_t utf8_valid_prefix(const char *text, size_t length)
{
	size_t at = 0;
	uint32_t character;

	for (size_t size; (size = utf8_decode(text + at, length - at, &character)) > 0;)
		at += size;
	return at;
}

static bool is_printable(uint32_t c)
{
	bool control = c < 0x20 || (c >= 0x7f && c < 0xa0);
	bool breaks_or_reorders = (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);

	return !control && !breaks_or_reorders;
}

void utf8_make_printable(char *text)
{
	const char *end = text + strlen(text);
	char *out = text;

	for (const char *in = text; in < end;) {
		uint32_t character;
		size_t size = utf8_decode(in, end - in, &character);

		if (size > 0 && is_printable(character)) {
			memmove(out, in, size);
			out += size;
		} else {
			*out++ = '?';
		}
		in += size > 0 ? size : 1;
	}
	*out = '\0';
}
