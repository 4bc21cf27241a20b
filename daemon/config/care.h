/* SPDX-License-Identifier: MIT */
/* The keys of a struct care, which model files and settings share. */
#pragma once

#include "config/keys.h"
#include "config/model.h"

extern const struct key care_keys[];

/* Refuses values that contradict each other, once keys_read() has stored them. */
int care_check(const struct care *care, const struct ini_section *section, struct error *err);
