/* SPDX-License-Identifier: MIT */
#include "client/epdctl/settings-file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <string.h>
#include <sys/stat.h>

#include "client/epdctl/checks.h"
#include "client/epdctl/epdd.h"
#include "client/lib/io.h"

#define DROP_IN_FOLDER "conf.d"
/* The daemon runs as a user of its own, whatever the caller's umask. */
#define FOLDER_MODE 0755
#define FILE_MODE 0644
#define TRIAL_DEPTH 2

static char *folder_of(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? format_text("%.*s", (int)(slash - path), path) : format_text(".");
}

char *settings_file_path(const char *config, const char *name)
{
	auto_text char *folder = folder_of(config);

	return format_text("%s/" DROP_IN_FOLDER "/%s.conf", folder, name);
}

/* Links all of `from` into `to`, but for the names that are there already. */
static int link_entries(const char *from, const char *to)
{
	auto_text char *absolute = realpath(from, NULL);
	DIR *folder = absolute ? opendir(absolute) : NULL;
	int r = 0;

	if (!folder)
		return errno == ENOENT ? 0 : -1;
	for (const struct dirent *entry; r == 0 && (entry = readdir(folder));) {
		auto_text char *target = format_text("%s/%s", absolute, entry->d_name);
		auto_text char *link = format_text("%s/%s", to, entry->d_name);

		if (symlink(target, link) < 0 && errno != EEXIST)
			r = -1;
	}
	closedir(folder);
	return r;
}

/* Fails with EEXIST unless `replace`. Nobody ever sees a part of the content. */
static int write_whole(const char *path, const char *content, bool replace)
{
	auto_text char *draft = format_text("%s.XXXXXX", path);
	auto_close int fd = mkostemp(draft, O_CLOEXEC);

	if (fd < 0)
		return -1;

	bool done = write_all(fd, content, strlen(content)) == 0 && fchmod(fd, FILE_MODE) == 0 &&
		    fsync(fd) == 0 && (replace ? rename(draft, path) : link(draft, path)) == 0;
	int error = errno;
	unlink(draft);
	errno = error;
	return done ? 0 : -1;
}

static int make_folder(const char *path)
{
	if (mkdir(path, FOLDER_MODE) == 0)
		return chmod(path, FOLDER_MODE);
	return errno == EEXIST ? 0 : -1;
}

/* Also makes the folders, and an empty main file if there is none. */
static int write_settings(const char *config, const char *name, const char *content, bool replace)
{
	auto_text char *path = settings_file_path(config, name);
	auto_text char *folder = folder_of(config), *drop_ins = folder_of(path);

	if (make_folder(folder) < 0 || make_folder(drop_ins) < 0 ||
	    write_whole(path, content, replace) < 0)
		return -1;
	return access(config, F_OK) == 0
		       ? 0
		       : write_whole(config,
				     "# See epdd.conf(5), and the files in " DROP_IN_FOLDER ".\n",
				     false);
}

/* A copy of the settings' folder in `trial`, made of links, with the new file in it. */
static int build_trial(const char *config, const char *trial_config, const char *name,
		       const char *content)
{
	auto_text char *folder = folder_of(config), *trial = folder_of(trial_config);
	auto_text char *drop_ins = format_text("%s/" DROP_IN_FOLDER, folder);
	auto_text char *trial_drop_ins = format_text("%s/" DROP_IN_FOLDER, trial);

	if (make_folder(trial_drop_ins) < 0 || link_entries(folder, trial) < 0 ||
	    link_entries(drop_ins, trial_drop_ins) < 0)
		return -1;
	/* This renames over the link to an old file, and so leaves that file alone. */
	return write_settings(trial_config, name, content, true);
}

/* To free(). */
static char *replace_all(const char *text, const char *old, const char *new)
{
	const char *found = strstr(text, old);

	if (!found)
		return format_text("%s", text);

	auto_text char *rest = replace_all(found + strlen(old), old, new);
	return format_text("%.*s%s%s", (int)(found - text), text, new, rest);
}

static enum status check_trial(const char *config, const char *trial, const char *name,
			       const char *content)
{
	auto_text char *folder = folder_of(config), *complaint = NULL;
	auto_text char *trial_config = format_text("%s/%s", trial, basename(config));

	if (build_trial(config, trial_config, name, content) < 0)
		return fail("cannot copy the settings of %s to %s for a check: %m", folder, trial);

	auto_json cJSON *answer = epdd_diagnose(trial_config, false, &complaint);
	const cJSON *check = cJSON_GetArrayItem(cJSON_GetObjectItem(answer, "checks"), 0);
	if (answer && check_verdict(check) != VERDICT_FAILED)
		return STATUS_OK;

	auto_text char *message =
		replace_all(answer ? json_text(check, "message") : complaint, trial, folder);
	return fail_as(EPD_ERROR_SETTINGS, "nothing was written: %s", message);
}

static int remove_entry(const char *path, const struct stat *file, int type, struct FTW *walk)
{
	(void)file, (void)type, (void)walk;
	return remove(path);
}

static enum status check(const char *config, const char *name, const char *content)
{
	const char *temporary = getenv("TMPDIR");
	auto_text char *trial =
		format_text("%s/epdctl-XXXXXX", temporary && *temporary ? temporary : "/tmp");

	if (!mkdtemp(trial))
		return fail("cannot make %s to check the settings in: %m", trial);

	enum status status = check_trial(config, trial, name, content);
	nftw(trial, remove_entry, TRIAL_DEPTH, FTW_DEPTH | FTW_PHYS);
	return status;
}

enum status settings_file_install(const char *config, const char *name, const char *content,
				  bool replace)
{
	auto_text char *path = settings_file_path(config, name);
	struct stat old;

	if (!replace && lstat(path, &old) == 0)
		return fail(
			"%s exists; add --force to replace it, or --name NAME for another panel",
			path);
	if (check(config, name, content) != STATUS_OK)
		return STATUS_FAILED;
	if (write_settings(config, name, content, replace) < 0)
		return fail("cannot write %s: %m%s", path,
			    errno == EACCES ? "; run this with sudo" : "");
	return STATUS_OK;
}
