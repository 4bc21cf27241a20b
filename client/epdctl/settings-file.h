/* SPDX-License-Identifier: MIT */
/* Puts one file into conf.d, so that the settings are never left bad or half written. */
#pragma once

#include "client/epdctl/output.h"

/* conf.d/NAME.conf beside `config`, to free(). */
char *settings_file_path(const char *config, const char *name);

/* Has epdd check the settings as they would be, and only then writes the file. */
enum status settings_file_install(const char *config, const char *name, const char *content,
				  bool replace);
