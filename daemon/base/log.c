/* SPDX-License-Identifier: MIT */
#include "base/log.h"

#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "proto/utf8.h"

static bool to_journal;
static int least_priority = LOG_INFO;

void log_open(gboolean verbose)
{
	to_journal = g_log_writer_is_journald(STDERR_FILENO);
	least_priority = verbose ? LOG_DEBUG : LOG_INFO;
}

static void emit(int priority, const char *panel, const char *error_name, const char *line)
{
	/* A NULL format ends the list, so fields without a value are left out. */
	if (to_journal &&
	    sd_journal_send("MESSAGE=%s", line, "PRIORITY=%d", priority, "SYSLOG_IDENTIFIER=epdd",
			    panel ? "EPDD_PANEL=%s" : NULL, panel,
			    error_name ? "EPDD_ERROR=%s" : NULL, error_name, NULL) >= 0)
		return;
	fprintf(stderr, "epdd: %s%s\n", priority == LOG_WARNING ? "warning: " : "", line);
}

void log_line(int priority, const char *panel, const char *format, ...)
{
	va_list args;

	if (priority > least_priority)
		return;
	va_start(args, format);
	g_autofree char *text = g_strdup_vprintf(format, args);
	va_end(args);

	g_autofree char *line =
		panel ? g_strdup_printf("panel %s: %s", panel, text) : g_strdup(text);
	utf8_make_printable(line);
	emit(priority, panel, NULL, line);
}

void log_failure(const char *panel, const struct error *err)
{
	emit(LOG_ERR, panel, error_code_name(err->code), err->message);
}
