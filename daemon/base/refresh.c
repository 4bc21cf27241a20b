/* SPDX-License-Identifier: MIT */
#include "base/refresh.h"

#include <stddef.h>

const char *const refresh_names[] = { "none", "auto", "partial", "fast", "full", "grey", NULL };
