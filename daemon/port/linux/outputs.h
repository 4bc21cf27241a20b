/* SPDX-License-Identifier: MIT */
/* Output lines of one chip that are held and written together. */
#pragma once

#include "port/linux/pin.h"

struct outputs;

/*
 * Bit N of `levels` is for pins[N]. A `shared` line stands alone, and whoever else takes it as
 * shared gets the same handle, at the level that it has.
 */
struct outputs *outputs_take(const struct pin *pins, size_t count, uint32_t levels, bool shared,
			     struct error *err);
void outputs_release(struct outputs *outputs);

/* One system call, or none if nothing changes. */
int outputs_set(struct outputs *outputs, uint32_t mask, uint32_t levels, struct error *err);

/* Fails if the chip has gone. */
int outputs_check(struct outputs *outputs, struct error *err);

/* Between these, nobody who shares the line changes it. */
void outputs_lock(struct outputs *outputs);
void outputs_unlock(struct outputs *outputs);

/* True if another panel holds `pin` as a shared line. */
bool outputs_can_share(const struct pin *pin);
