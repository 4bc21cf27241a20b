/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>

#include "base/error.h"

/*
 * Replaces a file whole or not at all; if `durable`, even across a power cut. Unlike GLib's, its
 * temporary file has one name, so that crashes do not litter the folder.
 */
int file_replace(const char *path, const void *bytes, size_t length, bool durable,
		 struct error *err);

/* Removes a file so that a power cut cannot bring it back. False if it was not there. */
bool file_remove_durably(const char *path);
