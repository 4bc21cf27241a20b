/* SPDX-License-Identifier: MIT */
#include "draw/symbol.h"

#include <string.h>
#include <zint.h>

#define ECI_UTF8 26

typedef struct zint_symbol zint_symbol;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(zint_symbol, ZBarcode_Delete)

/* The quiet zones are those of each symbology's standard. */
static const struct symbology {
	const char *name;
	int id;
	int quiet_left, quiet_right, quiet_above;
	int row_height;
	size_t digits; /* of a retail code, with its check digit */
} symbologies[] = {
	{ "code128", BARCODE_CODE128, 10, 10, 0, 1, 0 },
	{ "code39", BARCODE_CODE39, 10, 10, 0, 1, 0 },
	{ "code93", BARCODE_CODE93, 10, 10, 0, 1, 0 },
	{ "itf", BARCODE_C25INTER, 10, 10, 0, 1, 0 },
	{ "ean13", BARCODE_EANX, 11, 7, 0, 1, 13 },
	{ "ean8", BARCODE_EANX, 7, 7, 0, 1, 8 },
	{ "upca", BARCODE_UPCA, 9, 9, 0, 1, 12 },
	{ "datamatrix", BARCODE_DATAMATRIX, 1, 1, 1, 1, 0 },
	{ "aztec", BARCODE_AZTEC, 1, 1, 1, 1, 0 },
	{ "pdf417", BARCODE_PDF417, 2, 2, 2, 3, 0 },
};

const struct symbology *symbology_qr(void)
{
	static const struct symbology qr = { "qr", BARCODE_QRCODE, 4, 4, 4, 1, 0 };

	return &qr;
}

const struct symbology *symbology_read(struct fields *f)
{
	const char *names[G_N_ELEMENTS(symbologies) + 1] = { NULL };

	for (size_t i = 0; i < G_N_ELEMENTS(symbologies); i++)
		names[i] = symbologies[i].name;
	return &symbologies[fields_word(f, "type", names, 0)];
}

/* zint would pad a short number with zeros, and so encode another product. */
static int check_text(const struct symbology *symbology, const char *text, struct error *err)
{
	size_t length = strlen(text), digits = symbology->digits;

	if (length == 0)
		return error_set(err, ERROR_INVALID_PARAMS, "is empty; give something to encode");
	if (digits &&
	    (strspn(text, "0123456789") != length || length > digits || length < digits - 1))
		return error_set(err, ERROR_INVALID_PARAMS,
				 "%s takes %zu digits, or %zu with the check digit",
				 symbology->name, digits - 1, digits);
	if (symbology->id == BARCODE_C25INTER && length % 2)
		return error_set(err, ERROR_INVALID_PARAMS, "itf takes an even number of digits");
	return 0;
}

static void configure(zint_symbol *zint, const struct symbology *symbology, const char *text,
		      int level)
{
	zint->symbology = symbology->id;
	zint->input_mode = UNICODE_MODE;
	if (symbology->id == BARCODE_EANX && strlen(text) == symbology->digits)
		zint->symbology = BARCODE_EANX_CHK;
	if (symbology->id == BARCODE_DATAMATRIX)
		zint->option_3 = DM_SQUARE;
	if (level)
		zint->option_1 = level;
	/* Left to themselves, readers guess the character set, and often wrongly. */
	if (!g_str_is_ascii(text) && ZBarcode_Cap(symbology->id, ZINT_CAP_ECI))
		zint->eci = ECI_UTF8;
}

int symbol_encode(const struct symbology *symbology, const char *text, int level,
		  struct symbol *ret_symbol, struct error *err)
{
	if (check_text(symbology, text, err) < 0)
		return -1;

	g_autoptr(zint_symbol) zint = ZBarcode_Create();
	if (!zint)
		return error_set(err, ERROR_INTERNAL, "out of memory");
	configure(zint, symbology, text, level);
	if (ZBarcode_Encode(zint, (const uint8_t *)text, (int)strlen(text)) >= ZINT_ERROR) {
		const char *after_number = strstr(zint->errtxt, ": ");

		return error_set(err, ERROR_INVALID_PARAMS, "%s cannot hold this: %s",
				 symbology->name, after_number ? after_number + 2 : zint->errtxt);
	}

	int columns = zint->width, rows = zint->rows * symbology->row_height;
	*ret_symbol = (struct symbol){
		.columns = columns,
		.rows = rows,
		.quiet_left = symbology->quiet_left,
		.quiet_right = symbology->quiet_right,
		.quiet_above = symbology->quiet_above,
		.modules = g_malloc((size_t)columns * rows),
		.label = g_strdup(symbology->digits ? (const char *)zint->text : text),
	};
	for (int y = 0; y < rows; y++)
		for (int x = 0; x < columns; x++)
			ret_symbol->modules[y * columns + x] =
				zint->encoded_data[y / symbology->row_height][x / 8] >> x % 8 & 1;
	return 0;
}

void symbol_clear(struct symbol *symbol)
{
	g_free(symbol->modules);
	g_free(symbol->label);
}
