/* SPDX-License-Identifier: MIT */
#include "proto/suggest.h"

#include <stdint.h>
#include <string.h>

#define LONGEST_WORD 48

static int fold(char c)
{
	return c == '_' ? '-' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static size_t least(size_t a, size_t b)
{
	return a < b ? a : b;
}

size_t suggest_distance(const char *typed, const char *word)
{
	size_t rows = strnlen(typed, LONGEST_WORD), columns = strnlen(word, LONGEST_WORD);
	uint8_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = { { 0 } };

	for (size_t i = 0; i <= rows; i++) {
		for (size_t j = 0; j <= columns; j++) {
			size_t best = i + j;

			if (i > 0 && j > 0) {
				best = cost[i - 1][j - 1] +
				       (fold(typed[i - 1]) != fold(word[j - 1]));
				best = least(best, least(cost[i - 1][j], cost[i][j - 1]) + 1);
			}
			if (i > 1 && j > 1 && fold(typed[i - 1]) == fold(word[j - 2]) &&
			    fold(typed[i - 2]) == fold(word[j - 1]))
				best = least(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = (uint8_t)best;
		}
	}
	return cost[rows][columns];
}

const char *suggest_nearest(const char *typed, const char *const *words)
{
	size_t best = strnlen(typed, LONGEST_WORD) / 2 + 1;
	const char *nearest = NULL;

	for (; *words; words++) {
		size_t distance = suggest_distance(typed, *words);

		if (distance < best) {
			best = distance;
			nearest = *words;
		}
	}
	return nearest;
}
