/* SPDX-License-Identifier: MIT */
/* The kernel's one-value files. A failure is ERROR_NO_DEVICE. */
#pragma once

#include "base/error.h"

/* Returns the text without white space around it, to g_free(). `name` may be NULL. */
char *sysfs_read(const char *folder, const char *name, struct error *err);

int sysfs_write(const char *folder, const char *name, struct error *err, const char *format, ...)
	G_GNUC_PRINTF(4, 5);

/* What the folder holds, as "a, b" or "none", to g_free(). */
char *sysfs_list(const char *folder);
