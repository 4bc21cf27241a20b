/* SPDX-License-Identifier: MIT */
#include "state/live.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <systemd/sd-id128.h>
#include <unistd.h>

#include "base/cjson.h"
#include "base/log.h"
#include "proto/json.h"
#include "state/file.h"

struct live {
	char *panel, *dir;
	char *index_path;
	GArray *released; /* blocks whose files must last until no index names them */
	bool created;	  /* a block was mapped that had no file of its size */
	bool broken;
};

struct live *live_new(const char *runtime_dir, const char *panel)
{
	struct live *live = g_new0(struct live, 1);
	sd_id128_t boot = SD_ID128_NULL;

	live->panel = g_strdup(panel);
	live->dir = g_build_filename(runtime_dir, "live", panel, NULL);
	/* If the folder is on a disk, a power cut may have torn it; only this boot's index counts.
	 */
	sd_id128_get_boot(&boot);
	live->index_path = g_strdup_printf("%s/index-%s", live->dir, SD_ID128_TO_STRING(boot));
	live->released = g_array_new(false, false, sizeof(unsigned));
	return live;
}

void live_free(struct live *live)
{
	g_array_unref(live->released);
	g_free(live->index_path);
	g_free(live->dir);
	g_free(live->panel);
	g_free(live);
}

static void give_up(struct live *live, const char *cause)
{
	if (!live->broken)
		log_warning(live->panel,
			    "cannot keep state in %s: %s; a crash would lose the last minute's "
			    "drawing. Make room there, then restart epdd",
			    live->dir, cause);
	live->broken = true;
	unlink(live->index_path);
}

static char *block_path(const struct live *live, unsigned block)
{
	return g_strdup_printf("%s/%u", live->dir, block);
}

/* Returns MAP_FAILED with errno set. */
static void *map_file(struct live *live, unsigned block, size_t bytes)
{
	g_autofree char *path = block_path(live, block);
	void *pixels = MAP_FAILED;
	struct stat file;

	g_mkdir_with_parents(live->dir, 0700);
	int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);
	if (fd < 0)
		return MAP_FAILED;
	live->created |= fstat(fd, &file) < 0 || (uint64_t)file.st_size < bytes;

	/* Without its space set aside, a write to the mapping of a full disk raises SIGBUS. */
	int status = posix_fallocate(fd, 0, (off_t)bytes);
	if (status == 0) {
		pixels =
			mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE, fd, 0);
		status = errno;
	}
	close(fd);
	errno = status;
	return pixels;
}

static uint32_t *map_block(void *data, unsigned block, size_t bytes)
{
	struct live *live = data;
	void *pixels = live->broken ? MAP_FAILED : map_file(live, block, bytes);

	if (pixels == MAP_FAILED) {
		give_up(live, g_strerror(errno));
		live->created = true;
		pixels = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1,
			      0);
	}
	if (pixels == MAP_FAILED)
		g_error("out of memory for a layer");
	return pixels;
}

static void unmap_block(void *data, unsigned block, uint32_t *pixels, size_t bytes)
{
	struct live *live = data;

	munmap(pixels, bytes);
	g_array_append_val(live->released, block);
}

struct canvas_memory live_memory(struct live *live)
{
	return (struct canvas_memory){ map_block, unmap_block, live };
}

int live_restore(struct live *live, struct record *record, const struct panel_settings *settings,
		 struct error *err)
{
	g_autofree char *text = NULL;
	struct json_problem problem;
	size_t length;

	if (!g_file_get_contents(live->index_path, &text, &length, NULL))
		return 0;

	g_autoptr(cJSON) index = json_parse(text, length, &problem);
	if (!index)
		return error_set(err, ERROR_PARSE, "it is damaged");
	live->created = false;
	if (record_read_index(record, settings, index, live_memory(live), err) < 0)
		return -1;
	record->glass_known = false;
	return live->created ? error_set(err, ERROR_PARSE, "a layer's pixels are missing") : 1;
}

void live_write_index(struct live *live, const struct record *record,
		      const struct panel_settings *settings)
{
	g_autoptr(cJSON) index = record_write_index(record, settings);
	g_autofree char *text = cJSON_PrintUnformatted(index);
	struct error err;

	if (!live->broken && file_replace(live->index_path, text, strlen(text), false, &err) < 0)
		give_up(live, err.message);
	for (unsigned i = 0; i < live->released->len; i++) {
		g_autofree char *path =
			block_path(live, g_array_index(live->released, unsigned, i));

		unlink(path);
	}
	g_array_set_size(live->released, 0);
}

void live_discard(struct live *live)
{
	g_autoptr(GDir) dir = g_dir_open(live->dir, 0, NULL);

	unlink(live->index_path);
	for (const char *name; dir && (name = g_dir_read_name(dir));) {
		g_autofree char *path = g_build_filename(live->dir, name, NULL);

		unlink(path);
	}
	rmdir(live->dir);
	g_array_set_size(live->released, 0);
}
