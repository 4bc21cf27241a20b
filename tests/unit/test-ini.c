/* SPDX-License-Identifier: MIT */
/* The reader of settings and model files, and its typed keys. */
#include "unit.h"

#include "config/keys.h"

struct sample {
	char *text;
	char **list;
	bool flag;
	int count, word;
	unsigned words;
	double factor;
	uint32_t hertz, color;
	uint64_t wait;
};

static const char *const fruits[] = { "apple", "blood-orange", "cherry", NULL };

static const struct key keys[] = {
	{ KEY("some-text", KEY_TEXT, struct sample, text) },
	{ KEY("list", KEY_LIST, struct sample, list) },
	{ KEY("flag", KEY_BOOL, struct sample, flag) },
	{ KEY("count", KEY_INT, struct sample, count), .min = -5, .max = 2000 },
	{ KEY("word", KEY_WORD, struct sample, word), .words = fruits },
	{ KEY("words", KEY_WORDS, struct sample, words), .words = fruits },
	{ KEY("factor", KEY_NUMBER, struct sample, factor), .max = 10 },
	{ KEY("hertz", KEY_HERTZ, struct sample, hertz) },
	{ KEY("color", KEY_COLOR, struct sample, color) },
	{ KEY("wait", KEY_DURATION, struct sample, wait), .max = 200e6 },
	{ 0 },
};

static struct sample sample;
static struct error err;

static int read_sample(const char *text)
{
	g_autoptr(GPtrArray) sections = ini_parse("f.conf", text, strlen(text), &err);
	const struct key_table tables[] = { { keys, &sample }, { 0 } };

	keys_clear(keys, &sample);
	sample = (struct sample){ .wait = 1 };
	return sections ? keys_read(sections->pdata[0], tables, &err) : -1;
}

static const struct sample *given(const char *text)
{
	if (read_sample(text) < 0)
		fail_msg("%s: %s", text, err.message);
	return &sample;
}

static void test_text_ends_where_its_comment_starts(void **state G_GNUC_UNUSED)
{
	static const char *const cases[][2] = {
		{ "some-text=a b", "a b" },
		{ "\t SOME_Text \t=\t a \t", "a" },
		{ "some-text = a # note", "a" },
		{ "some-text = a ;note", "a" },
		{ "some-text = a; note", "a" },
		{ "some-text = a#", "a" },
		{ "some-text = a#b;c.png", "a#b;c.png" },
		{ "some-text = #ff8000 # orange", "#ff8000" },
		{ "some-text = a=b", "a=b" },
		{ "some-text = \" a # b \" ; it's \"kept\"", " a # b " },
		{ "some-text = '2.9\" glass'", "2.9\" glass" },
		{ "some-text = 2.9\" glass # inches", "2.9\" glass" },
		{ "some-text = “a”", "a" },
		{ "some-text\u00a0=\u00a0a\u00a0#note", "a" },
		{ "some-text = a\u00a0b", "a b" },
		{ "# B\xfcro\r\nsome-text = a ; 20 \xb0", "a" },
		{ "some-text = C:\\a\\", "C:\\a\\" },
		{ "# x = 1\n; y\n\n  [ Kind  'name' ] # note\r\n  some-text = é\r\n", "é" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
		assert_string_equal(given(cases[i][0])->text, cases[i][1]);
}

static void test_values_have_their_types(void **state G_GNUC_UNUSED)
{
	assert_true(given("flag = YES")->flag);
	assert_true(given("flag = \"on\"")->flag);
	assert_false(given("flag = False")->flag);
	assert_int_equal(given("count = ' 010 '")->count, 10);
	assert_int_equal(given("count = 0x1F")->count, 31);
	assert_int_equal(given("count = -5;cold")->count, -5);
	assert_int_equal(given("word = Blood_Orange#red")->word, 1);
	assert_int_equal(given("words = cherry,  apple")->words, 5);
	assert_int_equal(g_strv_length(given("list = a,b  c")->list), 3);
	assert_true(given("factor = 0.25")->factor == 0.25);
	assert_true(given("factor = 5e-1")->factor == 0.5);
	assert_int_equal(given("hertz = 4000000")->hertz, 4000000);
	assert_int_equal(given("hertz = 2.5 MHz")->hertz, 2500000);
	assert_int_equal(given("color = #FF8000;orange")->color, 0xffff8000);
	assert_int_equal(given("wait = 3")->wait, 3000000);
	assert_int_equal(given("wait = 1min 500ms")->wait, 60500000);
	assert_int_equal(given("wait = Never")->wait, 0);
}

static void test_mistakes_name_their_line_and_cause(void **state G_GNUC_UNUSED)
{
	static const char *const cases[][2] = {
		{ "cuont = 1", "unknown key \"cuont\"; did you mean \"count\"?" },
		{ "FLAG = no", "flag is already set on line 1" },
		{ "count =", "count has no value" },
		{ "count = # later", "count has no value" },
		{ "count 3", "is not \"key = value\"" },
		{ "count: 3 # a = b", "is not \"key = value\"" },
		{ "= 3", "is not \"key = value\"" },
		{ "count = 2001", "\"2001\" is not a whole number from -5 to 2000" },
		{ "count = 4294967297", "is not a whole number" },
		{ "count = 1.000", "is not a whole number" },
		{ "count = 1,000", "without commas" },
		{ "count = 1 2", "is not a whole number" },
		{ "factor = 0,5", "fractions with a point" },
		{ "factor = nan", "is not a number from 0 to 10" },
		{ "factor = 1e999", "is not a number from 0 to 10" },
		{ "hertz = 4", "such as 4000000 or 4MHz" },
		{ "hertz = 4.000.000", "is not a frequency" },
		{ "wait = 1,5s", "fractions with a point" },
		{ "wait = -1", "is not a duration" },
		{ "wait = 500", "a bare number is seconds" },
		{ "word = chery", "did you mean \"cherry\"?" },
		{ "words = apple, kumquat", "use one of: apple, blood-orange, cherry" },
		{ "words = ,", "lists nothing" },
		{ "color = #ff800080", "is not an opaque colour" },
		{ "some-text = \"a", "lacks its closing \"" },
		{ "some-text = \"a\" b", "text follows the closing \"" },
		{ "some-text = caf\xe9", "save the text as UTF-8" },
		{ "[kind name", "lacks its closing ]" },
		{ "[kind] count = 1", "text follows the heading" },
		{ "[ ]", "the heading is empty" },
		{ "\x1b[2J = 1", "unknown key \"?[2j\"" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		g_autofree char *text = g_strconcat("flag = yes\r\n\r\n", cases[i][0], NULL);

		assert_int_equal(read_sample(text), -1);
		assert_int_equal(err.code, ERROR_SETTINGS);
		assert_contains(err.message, "f.conf:3: ");
		assert_contains(err.message, cases[i][1]);
	}
}

static void test_a_long_line_is_read_whole(void **state G_GNUC_UNUSED)
{
	g_autofree char *filler = g_strnfill(100000, 'x');
	g_autofree char *text = g_strdup_printf("# %s count = 1\nsome-text = %s", filler, filler);

	assert_string_equal(given(text)->text, filler);
	assert_int_equal(sample.count, 0);
}

static void test_what_is_no_settings_file_is_refused(void **state G_GNUC_UNUSED)
{
	assert_null(ini_load("/dev/zero", &err));
	assert_contains(err.message, "/dev/zero is over 4 MiB");
	assert_null(ini_load("/", &err));
	assert_contains(err.message, "Is a directory");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_text_ends_where_its_comment_starts),
		cmocka_unit_test(test_values_have_their_types),
		cmocka_unit_test(test_mistakes_name_their_line_and_cause),
		cmocka_unit_test(test_a_long_line_is_read_whole),
		cmocka_unit_test(test_what_is_no_settings_file_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
