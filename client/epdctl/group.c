/* SPDX-License-Identifier: MIT */
/* Whether the person at the keyboard may use the daemon's socket. */
#include <grp.h>
#include <pwd.h>
#include <string.h>
#include <sys/stat.h>

#include "client/epdctl/checks.h"

#define SERVICE_GROUP "epd"

static const struct passwd *find_person(void)
{
	const char *behind_sudo = geteuid() == 0 ? getenv("SUDO_USER") : NULL;
	const struct passwd *user = behind_sudo ? getpwnam(behind_sudo) : NULL;

	return user ? user : getpwuid(geteuid());
}

static bool is_listed(const struct passwd *user, const struct group *group)
{
	for (char *const *member = group->gr_mem; *member; member++)
		if (strcmp(*member, user->pw_name) == 0)
			return true;
	return user->pw_gid == group->gr_gid;
}

static void check_membership(cJSON *checks, const struct passwd *user, const struct group *group)
{
	/* Behind sudo, the groups of the person's own login cannot be seen. */
	bool is_caller = user->pw_uid == geteuid();
	auto_text char *join =
		format_text("run `sudo usermod -aG %s %s`, then log out and in again",
			    group->gr_name, user->pw_name);

	if (is_caller ? group_member(group->gr_gid) || getegid() == group->gr_gid
		      : is_listed(user, group))
		checks_add(checks, "group", VERDICT_OK, NULL, "%s is in the group %s",
			   user->pw_name, group->gr_name);
	else if (is_listed(user, group))
		checks_add(checks, "group", VERDICT_FAILED, "log out and in again",
			   "%s joined the group %s after this login", user->pw_name,
			   group->gr_name);
	else
		checks_add(checks, "group", is_caller ? VERDICT_FAILED : VERDICT_WARNING, join,
			   "%s is not in the group %s, and so needs sudo to draw", user->pw_name,
			   group->gr_name);
}

void checks_add_group(cJSON *checks, const char *socket_path)
{
	const struct passwd *user = find_person();
	struct stat socket;
	bool exists = socket_path && stat(socket_path, &socket) == 0;

	if (!user || user->pw_uid == 0 ||
	    (exists && (socket.st_uid == user->pw_uid || (socket.st_mode & S_IWOTH)))) {
		checks_add(checks, "group", VERDICT_OK, NULL, "%s needs no group",
			   user ? user->pw_name : "a user without a name");
		return;
	}

	/* Nobody should be told to join root's group. */
	bool shared = exists && (socket.st_mode & S_IWGRP) && socket.st_gid != 0;
	const struct group *group = shared ? getgrgid(socket.st_gid) : getgrnam(SERVICE_GROUP);
	if (group) {
		check_membership(checks, user, group);
		return;
	}

	auto_text char *remedy =
		format_text("run `sudo systemd-sysusers` and `sudo usermod -aG " SERVICE_GROUP
			    " %s`, then log out and in again",
			    user->pw_name);
	checks_add(checks, "group", VERDICT_WARNING, remedy, "there is no group " SERVICE_GROUP);
}
