/* SPDX-License-Identifier: MIT */
/* Finds the daemon's own files, in the build tree or under any prefix. Free with g_free(). */
#pragma once

/* A file or folder of conf/, such as "models". */
char *path_to_data(const char *name);

/* A helper program, such as "epdd-decode". */
char *path_to_helper(const char *name);
