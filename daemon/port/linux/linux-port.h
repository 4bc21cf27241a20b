/* SPDX-License-Identifier: MIT */
/* The port on spidev and libgpiod. */
#pragma once

#include "config/settings.h"
#include "port/port.h"

/* Fails with ERROR_NO_DEVICE if the device, the chip or a line cannot be had. */
struct port *linux_port_open(const struct panel_settings *settings, struct error *err);

/* Fails if the hardware behind a port from linux_port_open() has gone. One system call. */
int linux_port_check(struct port *port, struct error *err);

/*
 * Finds the panel's lines without taking them, and returns a list of them to g_free().
 * Unless they are `ours`, they must also be free.
 */
char *linux_port_find_lines(const struct panel_settings *settings, bool ours, struct error *err);
