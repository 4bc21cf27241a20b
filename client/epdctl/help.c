/* SPDX-License-Identifier: MIT */
#include <string.h>

#include "client/epdctl/verbs.h"

static void print_options(const char *heading, uint64_t options)
{
	struct table table = { 0 };

	if (options != 0)
		printf("\n%s:\n", heading);
	for (enum option_id id = 0; id < OPTIONS; id++) {
		const struct option_spec *spec = &option_specs[id];
		const char letter[] = { '-', spec->letter, ',', '\0' };

		if (!(options >> id & 1))
			continue;

		auto_text char *words = spec->words ? join_words(spec->words) : NULL;
		table_add(&table, "  %3s --%s %s\t%s%s%s", spec->letter ? letter : "", spec->name,
			  spec->placeholder ? spec->placeholder : "", spec->help, words ? ": " : "",
			  words ? words : "");
	}
	table_print(&table);
}

static void print_examples(const char *lines)
{
	puts("\nExamples:");
	while (*lines) {
		size_t length = strcspn(lines, "\n");

		printf("  %.*s\n", (int)length, lines);
		lines += length + (lines[length] != '\0');
	}
}

/* Those whose names start with the first `length` bytes of `prefix`. */
static void print_verbs(const char *heading, const char *prefix, size_t length)
{
	struct table table = { 0 };

	printf("\n%s:\n", heading);
	for (const struct verb *verb = verbs; verb->name; verb++)
		if (strncmp(verb->name, prefix, length) == 0)
			table_add(&table, "  %s %s\t%s", verb->name, verb->arguments,
				  verb->summary);
	table_print(&table);
}

static void print_overview(void)
{
	puts("Usage: epdctl [OPTION...] COMMAND [ARGUMENT...]\n\n"
	     "Draws on the displays that epdd drives. Options go before or after the command.");
	print_verbs("Commands", "", 0);
	print_options("Options of every command", GLOBAL_OPTIONS);
	print_examples("sudo epdctl setup aes400300b00\n"
		       "epdctl text Hello\n"
		       "epdctl show photo.jpg\n"
		       "epdctl text --help");
	puts("\nExit status: 0 done, 1 failed, 2 wrong usage, 3 no daemon.");
}

void print_help(const struct verb *verb)
{
	if (!verb) {
		print_overview();
		return;
	}

	const char *space = strchr(verb->name, ' ');
	printf("Usage: epdctl %s [OPTION...]%s%s\n\n%s.\n", verb->name, *verb->arguments ? " " : "",
	       verb->arguments, verb->summary);
	if (verb->details)
		puts(verb->details);
	if (space)
		print_verbs("Commands of this group", verb->name, space + 1 - verb->name);
	print_options("Options", verb->options);
	print_options("Options of every command", GLOBAL_OPTIONS);
	print_examples(verb->examples);
}
