/* SPDX-License-Identifier: MIT */
/* What epdd can be asked to do. Each returns 0 for success, or -1. */
#pragma once

#include "main/options.h"

/* service.c: serves until SIGTERM or SIGINT */
int command_serve(const struct options *options, struct error *err);

/* offline.c: these need no running daemon, and exit when done */
int command_check(const struct options *options, struct error *err);
int command_list_models(const struct options *options, struct error *err);
int command_diagnose(const struct options *options, struct error *err);
int command_replay(const struct options *options, struct error *err);
