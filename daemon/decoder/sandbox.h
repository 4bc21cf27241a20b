/* SPDX-License-Identifier: MIT */
/* Confines the helper. Both steps are for good, and need no privilege. */
#pragma once

#include "base/error.h"

/* Caps memory and time, and forbids core dumps. */
int sandbox_limit(struct error *err);

/*
 * Leaves the process able to compute and to use the descriptors that it has, and little else:
 * it can open no file or socket, start no program and signal no other process. It must have
 * only one thread.
 */
int sandbox_lock(struct error *err);
