/* SPDX-License-Identifier: MIT */
#include "unit.h"

#include <stdlib.h>

#include "proto/base64.h"
#include "proto/number.h"
#include "proto/textfile.h"
#include "proto/utf8.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static void assert_decodes(const char *bytes, size_t length, const char *expected)
{
	struct text_problem problem;
	char *text = textfile_decode(bytes, length, &problem);

	assert_non_null(text);
	assert_string_equal(text, expected);
	free(text);
}

static void text_reads_alike_however_saved(void **state)
{
	(void)state;
	assert_decodes(BYTES("\xef\xbb\xbfx\r\ny\rz\n"), "x\ny\nz\n");
	assert_decodes(BYTES("\xff\xfe\xe9\0\r\0\n\0\x3d\xd8\x00\xde"), "é\n😀");
	assert_decodes(BYTES("\0x\0y\x20\xac"), "xy€");
	assert_decodes(BYTES("x\0"), "x");
	assert_decodes(BYTES("x\0\xe9\0"), "xé");
	assert_decodes(BYTES("\xff\xfe\0\0x\0\0\0"), "x");
	assert_decodes(BYTES(""), "");
}

static void a_code_page_is_refused_with_its_line(void **state)
{
	struct text_problem problem;

	(void)state;
	assert_null(textfile_decode(BYTES("one\r\ntwo\r\n21 \xb0"), &problem));
	assert_int_equal(problem.line, 3);
	assert_contains(problem.cause, "UTF-8");
}

static void durations(void **state)
{
	static const struct {
		const char *text;
		uint64_t usec;
	} good[] = {
		{ "0", 0 },	     { "1.5", 1500000 },
		{ "500ms", 500000 }, { "3 MIN", 180000000 },
		{ ".2s", 200000 },   { "1h 30min", 5400000000 },
		{ "200us", 200 },
	};
	static const char *const bad[] = { "",	  "s",	   "-1",	"1,5",	"1.",
					   "1e3", "1h 30", "5 parsecs", "9999d" };
	uint64_t usec;

	(void)state;
	for (size_t i = 0; i < sizeof(good) / sizeof(*good); i++) {
		assert_true(duration_parse(good[i].text, &usec));
		assert_int_equal(usec, good[i].usec);
	}
	for (size_t i = 0; i < sizeof(bad) / sizeof(*bad); i++)
		assert_false(duration_parse(bad[i], &usec));
}

static void base64_of_rfc_4648(void **state)
{
	static const char *const texts[] = { "", "Zg==", "Zm8=", "Zm9v", "Zm9vYg==" };
	size_t length;

	(void)state;
	for (size_t i = 0; i < sizeof(texts) / sizeof(*texts); i++) {
		char *text = base64_encode("foob", i);
		uint8_t *bytes = base64_decode(texts[i], &length);

		assert_string_equal(text, texts[i]);
		assert_int_equal(length, i);
		assert_memory_equal(bytes, "foob", i);
		free(text);
		free(bytes);
	}
	assert_null(base64_decode("Zg==Zg==", &length));
	assert_null(base64_decode("Zm9vY", &length));
	assert_null(base64_decode("Z\xe9==", &length));
}

static void printable_text_cannot_steer_a_terminal(void **state)
{
	char text[] = "é\n\x1b[2J\xc2\x9b\xff\xc0\xaf\xe2\x80\xae€";

	(void)state;
	utf8_make_printable(text);
	assert_string_equal(text, "é??[2J?????€");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(text_reads_alike_however_saved),
		cmocka_unit_test(a_code_page_is_refused_with_its_line),
		cmocka_unit_test(durations),
		cmocka_unit_test(base64_of_rfc_4648),
		cmocka_unit_test(printable_text_cannot_steer_a_terminal),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
