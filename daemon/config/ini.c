/* SPDX-License-Identifier: MIT */
#include "config/ini.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include "proto/limits.h"
#include "proto/textfile.h"

#define FILE_MAX_MIB 4

#define UNREADABLE "\ufffd"
#define NO_BREAK_SPACE "\u00a0"

int ini_blame(const struct ini_place *place, struct error *err)
{
	err->code = ERROR_SETTINGS;
	return error_prefix(err, "%s:%u", place->file, place->line);
}

int ini_fail(const struct ini_place *place, struct error *err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	g_autofree char *message = g_strdup_vprintf(format, args);
	va_end(args);
	error_set(err, ERROR_SETTINGS, "%s", message);
	return ini_blame(place, err);
}

static void free_entry(void *data)
{
	struct ini_entry *entry = data;

	g_free(entry->key);
	g_free(entry->value);
	g_free(entry);
}

static void free_section(void *data)
{
	struct ini_section *section = data;

	g_ptr_array_unref(section->entries);
	g_free(section->place.file);
	g_free(section->kind);
	g_free(section->name);
	g_free(section);
}

/* Text pasted from a web page brings no-break spaces, which look like any other. */
static char *skip_space(char *text)
{
	while (g_unichar_isspace(g_utf8_get_char(text)))
		text = g_utf8_next_char(text);
	return text;
}

static char *trim(char *text)
{
	text = skip_space(text);

	char *end = text + strlen(text);
	while (end > text && g_unichar_isspace(g_utf8_get_char(g_utf8_prev_char(end))))
		end = g_utf8_prev_char(end);
	*end = '\0';
	return text;
}

static bool is_comment_mark(char c)
{
	return c == '#' || c == ';';
}

static bool is_blank_or_comment(char *text)
{
	text = skip_space(text);
	return !*text || is_comment_mark(*text);
}

/* A mark starts a comment where it touches a space, so "#ff8000" and "a#b.png" are values. */
static void cut_comment(char *value)
{
	for (char *at = value; *at; at++) {
		if (!is_comment_mark(*at))
			continue;

		bool space_after = !at[1] || skip_space(at + 1) != at + 1;
		bool space_before = at > value && skip_space(g_utf8_prev_char(at)) == at;
		if (space_before || space_after || (at == value && !g_ascii_isalnum(at[1])) ||
		    (at == value && *at == ';')) {
			*at = '\0';
			return;
		}
	}
}

static void replace_no_break_spaces(char *text)
{
	char *to = text;

	while (*text) {
		bool found = strncmp(text, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE)) == 0;

		*to++ = found ? ' ' : *text;
		text += found ? strlen(NO_BREAK_SPACE) : 1;
	}
	*to = '\0';
}

static int check_readable(const char *text, const struct ini_place *place, struct error *err)
{
	if (!strstr(text, UNREADABLE))
		return 0;
	return ini_fail(place, err,
			"this line is in an old code page or damaged; save the text as UTF-8");
}

/* Returns the value within `text`, which it overwrites, or NULL. */
static char *parse_value(char *text, const struct ini_place *place, struct error *err)
{
	static const char *const quotes[][2] = {
		{ "\"", "\"" }, { "'", "'" }, { "“", "”" }, { "‘", "’" }, { "„", "“" },
	};

	text = skip_space(text);
	for (size_t i = 0; i < G_N_ELEMENTS(quotes); i++) {
		if (!g_str_has_prefix(text, quotes[i][0]))
			continue;

		char *value = text + strlen(quotes[i][0]);
		char *end = strstr(value, quotes[i][1]);
		if (!end) {
			ini_fail(place, err, "the value lacks its closing %s", quotes[i][1]);
			return NULL;
		}
		if (!is_blank_or_comment(end + strlen(quotes[i][1]))) {
			ini_fail(place, err,
				 "text follows the closing %s; quote the whole value or none of it",
				 quotes[i][1]);
			return NULL;
		}
		*end = '\0';
		return value;
	}
	cut_comment(text);
	replace_no_break_spaces(text);
	return trim(text);
}

static void add_section(GPtrArray *sections, const struct ini_place *place, const char *kind,
			const char *name)
{
	struct ini_section *section = g_new(struct ini_section, 1);

	*section = (struct ini_section){
		.place = { g_strdup(place->file), place->line },
		.kind = g_ascii_strdown(kind, -1),
		.name = g_strdup(name),
		.entries = g_ptr_array_new_with_free_func(free_entry),
	};
	g_ptr_array_add(sections, section);
}

static int parse_heading(GPtrArray *sections, char *line, const struct ini_place *place,
			 struct error *err)
{
	char *end = strchr(line, ']');

	if (!end)
		return ini_fail(place, err, "the heading lacks its closing ]");
	if (!is_blank_or_comment(end + 1))
		return ini_fail(place, err, "text follows the heading; give it a line of its own");
	*end = '\0';

	char *kind = trim(line + 1), *rest = kind;
	if (!*kind)
		return ini_fail(place, err, "the heading is empty");
	while (*rest && skip_space(rest) == rest)
		rest = g_utf8_next_char(rest);

	char *name = parse_value(rest, place, err);
	if (!name || check_readable(name, place, err) < 0)
		return -1;
	*rest = '\0';
	add_section(sections, place, kind, name);
	return 0;
}

static int parse_entry(GPtrArray *sections, char *line, const struct ini_place *place,
		       struct error *err)
{
	char *equals = line + strcspn(line, "=#;");

	if (*equals != '=' || equals == line)
		return ini_fail(place, err,
				"\"%.60s\" is not \"key = value\"; if it is a comment, start it "
				"with #",
				line);
	*equals = '\0';

	char *value = parse_value(equals + 1, place, err);
	if (!value || check_readable(line, place, err) < 0 || check_readable(value, place, err) < 0)
		return -1;
	if (sections->len == 0)
		add_section(sections, place, "", "");

	struct ini_section *section = sections->pdata[sections->len - 1];
	struct ini_entry *entry = g_new(struct ini_entry, 1);
	*entry = (struct ini_entry){
		.place = { section->place.file, place->line },
		.key = g_strdelimit(g_ascii_strdown(trim(line), -1), "_", '-'),
		.value = g_strdup(value),
	};
	g_ptr_array_add(section->entries, entry);
	return 0;
}

static int parse_line(GPtrArray *sections, char *line, const struct ini_place *place,
		      struct error *err)
{
	if (is_blank_or_comment(line))
		return 0;
	return (*line == '[' ? parse_heading : parse_entry)(sections, line, place, err);
}

/* A legacy code page does no harm in comments. Its bytes become UNREADABLE, for check_readable().
 */
static char *decode(const void *bytes, size_t length, struct text_problem *ret_problem)
{
	char *text = textfile_decode(bytes, length, ret_problem);

	if (text || memchr(bytes, '\0', length))
		return text;

	g_autofree char *mended = g_utf8_make_valid(bytes, (gssize)length);
	return textfile_decode(mended, strlen(mended), ret_problem);
}

GPtrArray *ini_parse(const char *file, const void *bytes, size_t length, struct error *err)
{
	g_autoptr(GPtrArray) sections = g_ptr_array_new_with_free_func(free_section);
	struct ini_place place = { (char *)file, 0 };
	struct text_problem problem;
	g_autofree char *text = decode(bytes, length, &problem);

	if (!text) {
		place.line = problem.line;
		ini_fail(&place, err, "%s", problem.cause);
		return NULL;
	}
	for (char *rest = text; rest;) {
		place.line++;
		if (parse_line(sections, trim(strsep(&rest, "\n")), &place, err) < 0)
			return NULL;
	}
	return g_steal_pointer(&sections);
}

/* Returns 0 or an errno. */
static int read_all(int fd, GByteArray *bytes)
{
	uint8_t block[4 * KIB];
	ssize_t count;

	while ((count = TEMP_FAILURE_RETRY(read(fd, block, sizeof(block)))) > 0) {
		g_byte_array_append(bytes, block, count);
		if (bytes->len > FILE_MAX_MIB * MIB)
			return EFBIG;
	}
	return count < 0 ? errno : 0;
}

GPtrArray *ini_load(const char *path, struct error *err)
{
	g_autoptr(GByteArray) bytes = g_byte_array_new();
	/* Opening a FIFO that nobody writes would block; reading a pipe must. */
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	int problem = fd < 0 || fcntl(fd, F_SETFL, 0) < 0 ? errno : read_all(fd, bytes);

	if (fd >= 0)
		close(fd);
	if (problem == 0)
		return ini_parse(path, bytes->data, bytes->len, err);
	if (problem == EFBIG)
		error_set(err, ERROR_SETTINGS, "%s is over %d MiB; is it the right file?", path,
			  FILE_MAX_MIB);
	else
		error_set(err, ERROR_SETTINGS, "cannot read %s: %s", path, g_strerror(problem));
	return NULL;
}

static int compare_paths(const void *a, const void *b)
{
	return strcmp(*(char *const *)a, *(char *const *)b);
}

GPtrArray *ini_list_folder(const char *folder, struct error *err)
{
	DIR *dir = opendir(folder);

	if (!dir && errno != ENOENT && errno != ENOTDIR) {
		error_set(err, ERROR_SETTINGS, "cannot read %s: %s", folder, g_strerror(errno));
		return NULL;
	}

	GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
	if (!dir)
		return paths;
	/* Editors and macOS leave hidden files with the same ending. */
	for (struct dirent *entry; (entry = readdir(dir));)
		if (entry->d_name[0] != '.' && g_str_has_suffix(entry->d_name, ".conf"))
			g_ptr_array_add(paths, g_build_filename(folder, entry->d_name, NULL));
	closedir(dir);
	g_ptr_array_sort(paths, compare_paths);
	return paths;
}

const struct ini_entry *ini_find(const struct ini_section *section, const char *key)
{
	for (unsigned i = 0; i < section->entries->len; i++) {
		const struct ini_entry *entry = section->entries->pdata[i];

		if (strcmp(entry->key, key) == 0)
			return entry;
	}
	return NULL;
}

const struct ini_place *ini_place_of(const struct ini_section *section, const char *key)
{
	const struct ini_entry *entry = ini_find(section, key);

	return entry ? &entry->place : &section->place;
}
