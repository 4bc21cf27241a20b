/* SPDX-License-Identifier: MIT */
/* Finds the valid word that a mistyped one was meant to be. */
#pragma once

#include <stddef.h>

/* Typing slips between two words, ignoring letter case and taking '_' for '-'. */
size_t suggest_distance(const char *typed, const char *word);

/* The nearest of the NULL-terminated `words`, or NULL if none is near. */
const char *suggest_nearest(const char *typed, const char *const *words);
