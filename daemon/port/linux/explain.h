/* SPDX-License-Identifier: MIT */
/* Turns the errno of a device or sysfs file into a cause and a remedy. */
#pragma once

#include <stdbool.h>

#include "base/error.h"

/* True for what the kernel answers once a device has gone. */
bool errno_means_gone(int cause);

/* For a failed open(). Sets ERROR_NO_DEVICE and returns -1. */
int explain_open_failure(const char *path, int cause, struct error *err);

/* Names the program that has an flock() on `fd`'s file, as far as /proc tells. To g_free(). */
char *explain_lock_holder(int fd);
