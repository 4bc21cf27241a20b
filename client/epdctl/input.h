/* SPDX-License-Identifier: MIT */
/* Files and text from the user. A path of "-" is standard input. */
#pragma once

#include "client/epdctl/command.h"

/* What to call the path in a message. */
const char *input_name(const char *path);

/* Returns a descriptor that the daemon can read from its start, or -1 after saying why not. */
int input_open_picture(const char *path);

/* UTF-8 with "\n" endings however it was saved, to free(); NULL after saying why not. */
char *input_read_text(const char *path);

/* The arguments joined by spaces, or for "-" standard input without blank last lines. */
char *input_text_argument(const struct command *command);

/* All that `fd` gives, NUL-terminated; NULL with errno, which is EFBIG past `limit`. */
char *read_all(int fd, size_t limit, size_t *ret_size);
