/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdint.h>

#include "config/settings.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A path to g_free(), in a folder that is removed at exit. */
char *fuzz_path(const char *name);

/* Writes the file and returns its path. */
char *fuzz_write(const char *name, const void *data, size_t size);

/* Simulated panels that take no time. Aborts if they cannot be had. */
struct settings *fuzz_panels(const char *models);

/* Aborts unless the message is one line of printable text. */
void fuzz_check_error(const struct error *err);
