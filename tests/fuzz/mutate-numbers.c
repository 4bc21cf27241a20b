/* SPDX-License-Identifier: MIT */
/* Most changes of a byte only break the JSON. Half of these put another number in one's place. */
#include <string.h>

#include "fuzz.h"

/* Absent when a corpus is only replayed, and then nothing calls the mutator. */
__attribute__((weak)) size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);

static const char *const numbers[] = {
	"0",	 "1",	  "2",	    "3",	  "7",	    "-1",    "0.5",    "63",
	"64",	 "127",	  "200",    "360",	  "-360",   "503",   "1024",   "2048",
	"10000", "16384", "-16384", "2147483647", "1e-300", "1e300", "-1e300", "null",
};

static bool starts_number(const uint8_t *data, size_t at)
{
	return at > 0 && data[at - 1] && strchr(":,[", data[at - 1]) &&
	       (g_ascii_isdigit(data[at]) || data[at] == '-');
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
	const char *number = numbers[seed / 2 % G_N_ELEMENTS(numbers)];
	size_t length = strlen(number);
	size_t start = seed / 2 / G_N_ELEMENTS(numbers) % MAX(size, 1);

	while (start < size && !starts_number(data, start))
		start++;
	if (seed % 2 || start == size || size + length > max_size)
		return LLVMFuzzerMutate(data, size, max_size);

	size_t end = start;
	while (end < size && data[end] && strchr("0123456789+-.eE", data[end]))
		end++;
	memmove(data + start + length, data + end, size - end);
	for (size_t i = 0; i < length; i++)
		data[start + i] = number[i];
	return size - (end - start) + length;
}
