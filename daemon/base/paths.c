/* SPDX-License-Identifier: MIT */
#include "base/paths.h"

#include <glib.h>
#include <string.h>

/* The build writes this beside the program; it holds the path of the source's conf/. */
#define BUILD_TREE_MARK "epdd-uninstalled"

static char *program_folder(void)
{
	g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);

	return program ? g_path_get_dirname(program) : g_strdup(BINDIR);
}

static char *source_conf_folder(const char *program_dir)
{
	g_autofree char *mark = g_build_filename(program_dir, BUILD_TREE_MARK, NULL);
	char *folder;

	return g_file_get_contents(mark, &folder, NULL, NULL) ? g_strchomp(folder) : NULL;
}

/* Goes from the program's folder as `folder` lies from BINDIR, so that a prefix can be moved. */
static char *installed_path(const char *program_dir, const char *folder, const char *name)
{
	g_autofree char *prefix = g_path_get_dirname(BINDIR);

	if (g_str_has_prefix(folder, prefix)) {
		g_autofree char *moved_prefix = g_path_get_dirname(program_dir);
		char *path = g_build_filename(moved_prefix, folder + strlen(prefix), name, NULL);

		if (g_file_test(path, G_FILE_TEST_EXISTS))
			return path;
		g_free(path);
	}
	return g_build_filename(folder, name, NULL);
}

char *path_to_data(const char *name)
{
	g_autofree char *program_dir = program_folder();
	g_autofree char *source = source_conf_folder(program_dir);

	return source ? g_build_filename(source, name, NULL)
		      : installed_path(program_dir, DATADIR, name);
}

char *path_to_helper(const char *name)
{
	g_autofree char *program_dir = program_folder();
	g_autofree char *source = source_conf_folder(program_dir);

	return source ? g_build_filename(program_dir, name, NULL)
		      : installed_path(program_dir, LIBEXECDIR, name);
}
