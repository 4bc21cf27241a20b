/* SPDX-License-Identifier: MIT */
#pragma once

#include "base/error.h"

/*
 * Names of panels, layers and models become file names and log fields, so they hold only
 * letters, digits, '-', '_' and '.', and start with a letter or a digit.
 */
int name_check(const char *what, const char *name, struct error *err);
