/* SPDX-License-Identifier: MIT */
#pragma once

/* From weakest to strongest; the first two are only ever asked for or reported, never run. */
enum refresh {
	REFRESH_NONE,
	REFRESH_AUTO,
	REFRESH_PARTIAL,
	REFRESH_FAST,
	REFRESH_FULL,
	REFRESH_GREY,
	REFRESH_COUNT,
};

/* Indexed by the enum; ends in NULL. */
extern const char *const refresh_names[];
