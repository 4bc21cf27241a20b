/* SPDX-License-Identifier: MIT */
#include "fuzz.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

#include "proto/utf8.h"
#include "state/file.h"

#define OPEN_FOLDERS 8

static char *folder;

static int remove_entry(const char *path, const struct stat *info G_GNUC_UNUSED,
			int type G_GNUC_UNUSED, struct FTW *place G_GNUC_UNUSED)
{
	return remove(path);
}

static void remove_folder(void)
{
	nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

char *fuzz_path(const char *name)
{
	if (!folder) {
		folder = g_dir_make_tmp("epdd-fuzz-XXXXXX", NULL);
		g_assert_nonnull(folder);
		atexit(remove_folder);
	}
	return g_build_filename(folder, name, NULL);
}

char *fuzz_write(const char *name, const void *data, size_t size)
{
	char *path = fuzz_path(name);
	g_autofree char *parent = g_path_get_dirname(path);
	struct error err;

	g_mkdir_with_parents(parent, 0700);
	if (file_replace(path, data, size, false, &err) < 0)
		g_error("%s: %s", path, err.message);
	return path;
}

struct settings *fuzz_panels(const char *models)
{
	g_autofree char *path = fuzz_path("epdd.conf");
	struct error err;
	struct settings *settings = settings_simulate(path, models, NULL, &err);

	if (!settings)
		g_error("%s", err.message);
	for (unsigned i = 0; i < settings->panels->len; i++)
		((struct panel_settings *)settings->panels->pdata[i])->sim.time_scale = 0;
	return settings;
}

void fuzz_check_error(const struct error *err)
{
	g_autofree char *printable = g_strdup(err->message);

	utf8_make_printable(printable);
	g_assert_cmpstr(printable, ==, err->message);
	g_assert_cmpstr(printable, !=, "");
}
