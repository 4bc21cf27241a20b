/* SPDX-License-Identifier: MIT */
/* What the settings come to. What they refuse is tested through `epdd --check`. */
#include "scratch.h"

#include "config/settings.h"

#define EPAPER "model = aes400300b00\n"
#define LCD "model = 64128k\n"
#define AMOLED "model = br206102\n"
#define SIM "device = sim\n"
#define HAT "wiring = waveshare-hat\n"

#define DC LINE_BIT(LINE_DC)
#define RESET LINE_BIT(LINE_RESET)
#define BUSY LINE_BIT(LINE_BUSY)
#define POWER LINE_BIT(LINE_POWER)
#define STROBES (LINE_BIT(LINE_WR) | LINE_BIT(LINE_RD))
#define DATA (0xffU << LINE_D0)

typedef struct panel_settings panel;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(panel, panel_settings_unref)

static int enter_with_data(void **state)
{
	g_autofree char *models =
		g_build_filename(g_getenv("EPDD_SOURCE_DIR"), "conf/models", NULL);
	g_autofree char *wirings =
		g_build_filename(g_getenv("EPDD_SOURCE_DIR"), "conf/wirings", NULL);

	return scratch_enter(state) || symlink(models, "models") || symlink(wirings, "wirings");
}

static panel *load(const char *keys)
{
	g_autofree char *text = g_strconcat("[panel p]\n", keys, NULL);
	struct error err;

	scratch_write("epdd.conf", text);

	struct settings *settings = settings_load("epdd.conf", true, &err);
	if (!settings) {
		fail_msg("%s%s", text, err.message);
		abort();
	}

	panel *first = panel_settings_ref(settings->panels->pdata[0]);
	settings_free(settings);
	return first;
}

static void test_a_panel_has_the_lines_that_it_needs(void **state G_GNUC_UNUSED)
{
	static const struct {
		const char *keys;
		uint32_t wired;
	} cases[] = {
		{ EPAPER SIM, DC | RESET | BUSY },
		{ EPAPER SIM "busy = none", DC | RESET },
		{ EPAPER SIM "interface = 3-wire\ndc = 25", RESET | BUSY },
		{ EPAPER SIM "power = yes\ncs = 5", DC | RESET | BUSY | POWER | LINE_BIT(LINE_CS) },
		{ LCD SIM "busy = 24", DC | RESET },
		{ LCD SIM "reset = none", DC },
		{ LCD SIM "interface = 6800", DC | RESET | STROBES | DATA },
		{ AMOLED SIM "te = 6", RESET | LINE_BIT(LINE_TE) },
		{ EPAPER HAT, DC | RESET | BUSY | POWER },
		{ EPAPER HAT "power = None", DC | RESET | BUSY },
		{ AMOLED HAT, RESET | POWER },
		{ LCD "wiring = generic-8080\ncs = none\nrd = none",
		  DC | RESET | LINE_BIT(LINE_WR) | DATA },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		g_autoptr(panel) settings = load(cases[i].keys);

		assert_int_equal(settings->wired, cases[i].wired);
	}
}

static void test_own_keys_beat_the_preset_in_any_order(void **state G_GNUC_UNUSED)
{
	g_autoptr(panel) settings =
		load("dc = GPIO22\ndevice = /dev/spidev0.1\nfull-every = 9\n" HAT EPAPER);

	assert_string_equal(settings->lines[LINE_DC], "GPIO22");
	assert_string_equal(settings->device, "/dev/spidev0.1");
	assert_string_equal(settings->lines[LINE_RESET], "17");
	assert_int_equal(settings->busy_bias, BIAS_PULL_DOWN);
	assert_int_equal(settings->care.full_every, 9);
	assert_int_equal(settings->care.refresh_every, settings->model->care.refresh_every);
}

static void test_backlight_outputs(void **state G_GNUC_UNUSED)
{
	g_autoptr(panel) settings = load(LCD "wiring = waveshare-lcd\n"
					     "backlight-red = LED:rgb:backlight\n"
					     "backlight-green = pwm:0000:00:1f.0:3\n"
					     "backlight-blue = pwm:1\n");
	const struct light_settings *lights = settings->backlight.lights;

	assert_int_equal(lights[LIGHT_WHOLE].kind, LIGHT_NONE);
	assert_int_equal(lights[LIGHT_RED].kind, LIGHT_LED);
	assert_string_equal(lights[LIGHT_RED].name, "rgb:backlight");
	assert_string_equal(lights[LIGHT_GREEN].name, "0000:00:1f.0");
	assert_int_equal(lights[LIGHT_GREEN].channel, 3);
	assert_null(lights[LIGHT_BLUE].name);
	assert_int_equal(lights[LIGHT_BLUE].channel, 1);
}

static void assert_each_differs(const char *base, const char *changes)
{
	g_auto(GStrv) lines = g_strsplit(changes, "|", -1);
	g_autoptr(panel) plain = load(base);

	for (char **line = lines; *line; line++) {
		g_autofree char *keys = g_strconcat(base, *line, NULL);
		g_autofree char *commented = g_strconcat("# note\n", keys, " ; note", NULL);
		g_autoptr(panel) changed = load(keys);
		g_autoptr(panel) same = load(commented);

		if (panel_settings_equal(plain, changed) || !panel_settings_equal(changed, same))
			fail_msg("a reload would misjudge \"%s\"", *line);
	}
}

static void test_a_reload_sees_each_change_and_no_other(void **state G_GNUC_UNUSED)
{
	assert_each_differs(
		EPAPER HAT,
		"device = sim|device = /dev/x|interface = 3-wire|gpiochip = x|dc = 5|"
		"power = none|busy-bias = as-is|speed-hz = 1MHz|rotation = 90|mirror = yes|"
		"grey = yes|at-stop = white|temperature = /t|burst = 1|touch = /t");
	assert_each_differs(EPAPER SIM, "busy = none|temperature = controller|sim-planes = swap");
	assert_each_differs(AMOLED SIM, "pixel-format = rgb888|sim-lanes = 4|brightness = 5");
	assert_each_differs(LCD "wiring = waveshare-lcd\n",
			    "backlight-output = 5|backlight-output = led:18|backlight = red");
	assert_each_differs(LCD "wiring = waveshare-lcd\nbacklight-red = pwm:0", "1");
	assert_each_differs(EPAPER SIM "temperature = /t", "2");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_panel_has_the_lines_that_it_needs),
		cmocka_unit_test(test_own_keys_beat_the_preset_in_any_order),
		cmocka_unit_test(test_backlight_outputs),
		cmocka_unit_test(test_a_reload_sees_each_change_and_no_other),
	};

	return cmocka_run_group_tests(tests, enter_with_data, scratch_leave);
}
