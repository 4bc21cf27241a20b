/* SPDX-License-Identifier: MIT */
/* A settings file is refused with a clean message, or reads the same twice. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	g_autofree char *path = fuzz_write("epdd.conf", data, size);
	struct error err;
	struct settings *settings = settings_load(path, true, &err);

	if (!settings) {
		fuzz_check_error(&err);
		return 0;
	}

	struct settings *again = settings_load(path, true, &err);
	for (unsigned i = 0; i < settings->panels->len; i++)
		g_assert_true(
			panel_settings_equal(settings->panels->pdata[i], again->panels->pdata[i]));
	settings_free(again);
	settings_free(settings);
	return 0;
}
