/* SPDX-License-Identifier: MIT */
#include "config/keys.h"

#include <math.h>
#include <string.h>

#include "base/color.h"
#include "proto/number.h"
#include "proto/suggest.h"

#define HERTZ_MIN 1e3
#define HERTZ_MAX 1e9

static int refuse(const char *text, const char *wanted, struct error *err)
{
	const char *comma = strchr(text, ',');
	bool in_number = comma && comma > text && g_ascii_isdigit(comma[-1]);

	return error_set(err, ERROR_SETTINGS, "\"%.60s\" is not %s%s", text, wanted,
			 in_number ? "; write numbers without commas, and fractions with a point"
				   : "");
}

int key_parse_int(const char *text, int min, int max, int *ret_value, struct error *err)
{
	bool hex = g_ascii_strncasecmp(text, "0x", 2) == 0 && g_ascii_isxdigit(text[2]);
	char *end;
	int64_t value = g_ascii_strtoll(text, &end, hex ? 16 : 10);

	if (end == text || *end || value < min || value > max) {
		g_autofree char *wanted = g_strdup_printf("a whole number from %d to %d", min, max);

		return refuse(text, wanted, err);
	}
	*ret_value = (int)value;
	return 0;
}

int key_parse_word(const char *text, const char *const *words, int *ret_index, struct error *err)
{
	for (int i = 0; words[i]; i++) {
		if (suggest_distance(text, words[i]) == 0) {
			*ret_index = i;
			return 0;
		}
	}
	if (strpbrk(text, G_CSET_a_2_z G_CSET_A_2_Z))
		return error_unknown_word(err, ERROR_SETTINGS, "value", text, words);

	/* Numbers that look alike are not near: whoever writes -90 does not mean 90. */
	g_autofree char *all = g_strjoinv(", ", (char **)words);
	return error_set(err, ERROR_SETTINGS, "unknown value \"%.60s\"; use one of: %s", text, all);
}

char **key_split_list(const char *text)
{
	char **items = g_strsplit_set(text, ", \t", -1);
	size_t kept = 0;

	for (size_t i = 0; items[i]; i++) {
		if (*items[i])
			items[kept++] = items[i];
		else
			g_free(items[i]);
	}
	items[kept] = NULL;
	return items;
}

char *key_cut_comment(const char *text)
{
	return g_strstrip(g_strndup(text, *text ? 1 + strcspn(text + 1, "#;") : 0));
}

static int parse_words(const char *text, const char *const *words, unsigned *ret_bits,
		       struct error *err)
{
	g_auto(GStrv) items = key_split_list(text);
	unsigned bits = 0;

	if (!items[0])
		return error_set(err, ERROR_SETTINGS, "\"%.60s\" lists nothing", text);
	for (char **item = items; *item; item++) {
		int index = 0;

		if (key_parse_word(*item, words, &index, err) < 0)
			return -1;
		bits |= 1U << index;
	}
	*ret_bits = bits;
	return 0;
}

static int parse_bool(const char *text, bool *ret_value, struct error *err)
{
	static const char *const words[] = {
		"no", "yes", "false", "true", "off", "on", "0", "1", NULL,
	};
	int index = 0;

	if (key_parse_word(text, words, &index, err) < 0)
		return refuse(text, "yes or no", err);
	*ret_value = index % 2;
	return 0;
}

static int parse_number(const struct key *key, const char *text, double *ret_value,
			struct error *err)
{
	double value;
	const char *end = number_scan(text, &value);

	/* Scripts print small factors as 1e-05. */
	if (end && g_ascii_tolower(*end) == 'e')
		value = g_ascii_strtod(text, (char **)&end);
	if (!end || *end || !(value >= key->min && value <= key->max)) {
		g_autofree char *wanted =
			g_strdup_printf("a number from %.0f to %.0f", key->min, key->max);

		return refuse(text, wanted, err);
	}
	*ret_value = value;
	return 0;
}

static int parse_hertz(const char *text, uint32_t *ret_hertz, struct error *err)
{
	static const struct {
		const char *name;
		double hertz;
	} units[] = {
		{ "", 1 }, { "hz", 1 }, { "k", 1e3 }, { "khz", 1e3 }, { "m", 1e6 }, { "mhz", 1e6 },
	};
	double amount;
	const char *unit = number_scan(text, &amount);

	for (size_t i = 0; unit && i < G_N_ELEMENTS(units); i++) {
		double hertz = amount * units[i].hertz;

		if (g_ascii_strcasecmp(unit + strspn(unit, " \t"), units[i].name) == 0 &&
		    hertz >= HERTZ_MIN && hertz <= HERTZ_MAX) {
			*ret_hertz = (uint32_t)llround(hertz);
			return 0;
		}
	}
	return refuse(text, "a frequency from 1 kHz to 1000 MHz, such as 4000000 or 4MHz", err);
}

static int parse_duration(const struct key *key, const char *text, uint64_t *ret_usec,
			  struct error *err)
{
	bool off = g_ascii_strcasecmp(text, "off") == 0 || g_ascii_strcasecmp(text, "never") == 0;
	uint64_t usec = 0;

	if (!off && !duration_parse(text, &usec))
		return refuse(text, "a duration such as 500ms, 10s, 3min or 24h", err);
	if ((double)usec < key->min)
		return error_set(err, ERROR_SETTINGS, "\"%.60s\" is too short; the least is %.0f%s",
				 text, key->min < 1e3 ? key->min : key->min / 1e3,
				 key->min < 1e3 ? "us" : "ms");
	if (key->max > 0 && (double)usec > key->max)
		return error_set(err, ERROR_SETTINGS,
				 "\"%.60s\" is too long; the most is %.0fms, and a bare number is "
				 "seconds",
				 text, key->max / 1e3);
	*ret_usec = usec;
	return 0;
}

static int parse_color(const char *text, uint32_t *ret_color, struct error *err)
{
	uint32_t color;

	if (color_parse(text, &color, err) < 0)
		return -1;
	if ((color & COLOR_BLACK) != COLOR_BLACK)
		return refuse(text, "an opaque colour", err);
	*ret_color = color;
	return 0;
}

int key_store(const struct key *key, const char *text, void *target, struct error *err)
{
	void *field = (char *)target + key->offset;

	switch (key->type) {
	case KEY_TEXT:
		g_free(*(char **)field);
		*(char **)field = g_strdup(text);
		return 0;
	case KEY_LIST:
		g_strfreev(*(char ***)field);
		*(char ***)field = key_split_list(text);
		return 0;
	case KEY_BOOL:
		return parse_bool(text, field, err);
	case KEY_INT:
		return key_parse_int(text, (int)key->min, (int)key->max, field, err);
	case KEY_NUMBER:
		return parse_number(key, text, field, err);
	case KEY_HERTZ:
		return parse_hertz(text, field, err);
	case KEY_DURATION:
		return parse_duration(key, text, field, err);
	case KEY_COLOR:
		return parse_color(text, field, err);
	case KEY_WORD:
		return key_parse_word(text, key->words, field, err);
	case KEY_WORDS:
		return parse_words(text, key->words, field, err);
	default:
		return key->parse(text, field, err);
	}
}

static const struct key *find_key(const struct key_table *tables, const char *name,
				  void **ret_target)
{
	for (; tables->keys; tables++) {
		for (const struct key *key = tables->keys; key->name; key++) {
			if (strcmp(key->name, name) == 0) {
				*ret_target = tables->target;
				return key;
			}
		}
	}
	return NULL;
}

static size_t distance_to_key(const char *typed, const struct key *key)
{
	g_auto(GStrv) others = key_split_list(key->mistaken_for ? key->mistaken_for : "");

	return g_strv_contains((const char *const *)others, typed)
		       ? 0
		       : suggest_distance(typed, key->name);
}

/* There are too many keys to list, so the nearest is named even if it is far. */
static int refuse_key(const struct key_table *tables, const char *typed, struct error *err)
{
	const char *nearest = "";
	size_t least = SIZE_MAX;

	for (; tables->keys; tables++) {
		for (const struct key *key = tables->keys; key->name; key++) {
			size_t distance = distance_to_key(typed, key);

			if (distance < least) {
				least = distance;
				nearest = key->name;
			}
		}
	}
	if (least > strlen(typed) / 2)
		return error_set(err, ERROR_SETTINGS,
				 "unknown key \"%.60s\"; remove it, or look up the right one (the "
				 "nearest is \"%s\")",
				 typed, nearest);
	return error_set(err, ERROR_SETTINGS, "unknown key \"%.60s\"; did you mean \"%s\"?", typed,
			 nearest);
}

static int read_entry(const struct ini_section *section, const struct ini_entry *entry,
		      const struct key_table *tables, struct error *err)
{
	void *target = NULL;
	const struct key *key = find_key(tables, entry->key, &target);

	if (!key)
		return refuse_key(tables, entry->key, err);

	const struct ini_entry *first = key->repeats ? entry : ini_find(section, entry->key);
	if (first != entry)
		return error_set(err, ERROR_SETTINGS,
				 "%s is already set on line %u; keep one of the two", key->name,
				 first->place.line);
	if (!*entry->value)
		return error_set(err, ERROR_SETTINGS,
				 "%s has no value; give it one or remove the line", key->name);
	if (!target)
		return 0;

	bool free_text = key->type == KEY_TEXT || key->type == KEY_CUSTOM;
	g_autofree char *text = free_text ? g_strdup(entry->value) : key_cut_comment(entry->value);
	return key_store(key, text, target, err) < 0 ? error_prefix(err, "%s", key->name) : 0;
}

int keys_read(const struct ini_section *section, const struct key_table *tables, struct error *err)
{
	for (unsigned i = 0; i < section->entries->len; i++) {
		const struct ini_entry *entry = section->entries->pdata[i];

		if (read_entry(section, entry, tables, err) < 0)
			return ini_blame(&entry->place, err);
	}
	for (; tables->keys; tables++)
		for (const struct key *key = tables->keys; key->name; key++)
			if (key->required && !ini_find(section, key->name))
				return ini_fail(&section->place, err,
						"the key \"%s\" is missing; add it", key->name);
	return 0;
}

static bool lists_equal(const char *const *a, const char *const *b)
{
	return a && b ? g_strv_equal(a, b) : a == b;
}

static bool fields_equal(enum key_type type, const void *a, const void *b)
{
	switch (type) {
	case KEY_TEXT:
		return g_strcmp0(*(char *const *)a, *(char *const *)b) == 0;
	case KEY_LIST:
		return lists_equal(*(const char *const *const *)a, *(const char *const *const *)b);
	case KEY_BOOL:
		return *(const bool *)a == *(const bool *)b;
	case KEY_NUMBER:
		return *(const double *)a == *(const double *)b;
	case KEY_DURATION:
		return *(const uint64_t *)a == *(const uint64_t *)b;
	case KEY_CUSTOM:
		return true;
	default:
		return *(const unsigned *)a == *(const unsigned *)b;
	}
}

bool keys_equal(const struct key *keys, const void *a, const void *b)
{
	for (; keys->name; keys++)
		if (!fields_equal(keys->type, (const char *)a + keys->offset,
				  (const char *)b + keys->offset))
			return false;
	return true;
}

void keys_clear(const struct key *keys, void *target)
{
	for (; keys->name; keys++) {
		void *field = (char *)target + keys->offset;

		if (keys->type == KEY_TEXT)
			g_clear_pointer((char **)field, g_free);
		else if (keys->type == KEY_LIST)
			g_clear_pointer((char ***)field, g_strfreev);
	}
}
