/* SPDX-License-Identifier: MIT */
/* A temporary working directory for each test, and files in it. */
#pragma once

#include <ftw.h>
#include <glib.h>
#include <stdio.h>
#include <unistd.h>

#include "unit.h"

static inline int scratch_enter(void **state)
{
	*state = g_dir_make_tmp("epdd-XXXXXX", NULL);
	return *state ? chdir(*state) : -1;
}

static inline int scratch_remove(const char *path, const struct stat *node G_GNUC_UNUSED,
				 int type G_GNUC_UNUSED, struct FTW *walk G_GNUC_UNUSED)
{
	return remove(path);
}

static inline int scratch_leave(void **state)
{
	g_autofree char *folder = *state;

	return chdir("/") < 0 ? -1 : nftw(folder, scratch_remove, 8, FTW_DEPTH | FTW_PHYS);
}

/* Makes the folders above it too. */
static inline void scratch_write(const char *path, const char *text)
{
	g_autofree char *folder = g_path_get_dirname(path);

	assert_int_equal(g_mkdir_with_parents(folder, 0755), 0);
	assert_true(g_file_set_contents(path, text, -1, NULL));
}

#define assert_file_holds(path, expected)                                                          \
	do {                                                                                       \
		g_autofree char *held = NULL;                                                      \
		assert_true(g_file_get_contents(path, &held, NULL, NULL));                         \
		assert_string_equal(held, expected);                                               \
	} while (0)
