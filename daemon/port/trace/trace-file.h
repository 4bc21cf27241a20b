/* SPDX-License-Identifier: MIT */
#pragma once

#include "base/error.h"

/* The text of a trace, unpacked if it needs to be, with "\n" endings. Free with free(). */
char *trace_file_load(const char *path, struct error *err);
