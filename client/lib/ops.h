/* SPDX-License-Identifier: MIT */
#pragma once

#include "client/lib/request.h"

/* Appends an op to a drawing. `name` is not copied. */
struct epd_op *op_new(struct epd_request *request, const char *name);
