/* SPDX-License-Identifier: MIT */
/* Encodes text as the modules of a QR code or a barcode. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/fields.h"

struct symbol {
	int columns, rows;	     /* a linear code has one row */
	int quiet_left, quiet_right; /* in modules */
	int quiet_above;	     /* and as much below */
	uint8_t *modules;	     /* 1 is dark */
	char *label;		     /* for people, with any check digit */
};

/* Reads "type". */
const struct symbology *symbology_read(struct fields *f);
const struct symbology *symbology_qr(void);

/* `level` is a QR code's error correction from 1 to 4, or 0 for the usual. */
int symbol_encode(const struct symbology *symbology, const char *text, int level,
		  struct symbol *ret_symbol, struct error *err);
void symbol_clear(struct symbol *symbol);
