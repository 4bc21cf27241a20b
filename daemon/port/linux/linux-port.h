/* SPDX-License-Identifier: MIT */
#pragma once

#include "config/settings.h"
#include "port/port.h"

/* Fails with ERROR_NO_DEVICE if the device, the chip or a line cannot be had. */
struct port *linux_port_open(const struct panel_settings *settings, struct error *err);
