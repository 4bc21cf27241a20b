/* SPDX-License-Identifier: MIT */
#pragma once

#include "base/error.h"

/* Reads a hwmon, thermal or 1-Wire file. A failure is ERROR_TEMPERATURE. */
int thermometer_read(const char *path, double *ret_celsius, struct error *err);
