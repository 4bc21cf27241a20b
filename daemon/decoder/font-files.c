/* SPDX-License-Identifier: MIT */
/*
 * FreeType and HarfBuzz open a font when its first glyph is needed, which is after the sandbox
 * has closed. So this program has an open() of its own, which they call in place of the C
 * library's. It grants nothing: the kernel refuses every real open all the same.
 */
#include "decoder/font-files.h"

#include <fcntl.h>
#include <fontconfig/fontconfig.h>
#include <glib.h>
#include <stdarg.h>
#include <sys/resource.h>
#include <unistd.h>

/* Descriptors left free for the copies that open() hands out. */
#define SPARE_FDS 64

static GHashTable *held; /* descriptors by path; read-only once set */

/* Libraries call one name or the other, by how they were built. */
int open_held(const char *path, int flags, ...) __asm__("open");
int open_held_64(const char *path, int flags, ...) __asm__("open64") __attribute__((alias("open")));

int open_held(const char *path, int flags, ...)
{
	gpointer fd = held ? g_hash_table_lookup(held, path) : NULL;
	va_list args;

	if (fd)
		return dup(GPOINTER_TO_INT(fd));
	va_start(args, flags);
	mode_t mode = flags & O_CREAT ? va_arg(args, mode_t) : 0;
	va_end(args);
	return openat(AT_FDCWD, path, flags, mode);
}

static rlim_t raise_descriptor_limit(void)
{
	struct rlimit limit = { 0 };

	getrlimit(RLIMIT_NOFILE, &limit);

	struct rlimit raised = { limit.rlim_max, limit.rlim_max };
	return setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : limit.rlim_cur;
}

void font_files_hold(void)
{
	GHashTable *files = g_hash_table_new(g_str_hash, g_str_equal);
	const FcFontSet *fonts = FcConfigGetFonts(NULL, FcSetSystem);
	rlim_t room = raise_descriptor_limit();

	for (int i = 0; fonts && i < fonts->nfont && g_hash_table_size(files) + SPARE_FDS < room;
	     i++) {
		FcChar8 *path;

		if (FcPatternGetString(fonts->fonts[i], FC_FILE, 0, &path) != FcResultMatch ||
		    g_hash_table_contains(files, path))
			continue;

		int fd = openat(AT_FDCWD, (const char *)path, O_RDONLY);
		if (fd >= 0)
			g_hash_table_insert(files, path, GINT_TO_POINTER(fd));
	}
	held = files;
}
