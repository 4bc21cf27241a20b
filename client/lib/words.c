/* SPDX-License-Identifier: MIT */
#include "client/lib/words.h"

#include <epdclient.h>
#include <string.h>

#include "proto/codes.h"

const char *const refresh_words[] = { "auto", "full", "fast", "partial", "none", NULL };
const char *const pixels_words[] = { "mono", "grey", "rgb", "rgba", NULL };
const char *const plot_style_words[] = { "line", "bars", NULL };
const char *const align_words[] = { "left", "center", "right", NULL };
const char *const valign_words[] = { "top", "middle", "bottom", NULL };
const char *const anchor_words[] = {
	"top-left",    "top",	 "top-right",	 "left",     "center",		"right",
	"bottom-left", "bottom", "bottom-right", "baseline", "baseline-center", "baseline-right",
	NULL
};
const char *const fit_words[] = { "contain", "cover", "stretch", "none", NULL };
const char *const dither_words[] = {
	"auto", "none", "floyd-steinberg", "atkinson", "ordered", NULL
};
const char *const ecc_words[] = { "l", "m", "q", "h", NULL };
const char *const source_words[] = { "framebuffer", "shown", NULL };
const char *const picture_format_words[] = { "png", "rgb", NULL };
const char *const buffer_format_words[] = { "xrgb8888", "argb8888", "rgb565", NULL };
const char *const event_words[] = { "other", "refresh", "error",    "state",
				    "layer", "touch",	"overflow", NULL };

const char *word_at(const char *const *words, int index)
{
	for (int i = 0; words[i]; i++)
		if (i == index)
			return words[i];
	return NULL;
}

int word_index(const char *const *words, const char *word)
{
	for (int i = 0; word && words[i]; i++)
		if (strcmp(words[i], word) == 0)
			return i;
	return -1;
}

const char *error_word(int code)
{
	static const char *const own[] = {
		[-EPD_ERROR_NO_DAEMON] = "no-daemon",
		[-EPD_ERROR_NO_ACCESS] = "no-access",
		[-EPD_ERROR_DISCONNECTED] = "disconnected",
		[-EPD_ERROR_TIMEOUT] = "timeout",
		[-EPD_ERROR_PROTOCOL] = "protocol",
		[-EPD_ERROR_SYSTEM] = "system",
		[-EPD_ERROR_USAGE] = "usage",
	};

	return code < 0 && code >= EPD_ERROR_USAGE ? own[-code] : error_code_name(code);
}
