/* SPDX-License-Identifier: MIT */
/* Backlights, against folders that stand in for /sys/class. */
#include "scratch.h"

#include <pthread.h>

#include "device/backlight.h"

static struct panel_settings settings;
static struct backlight *backlight;
static struct error err;

static int set_up(void **state)
{
	int result = scratch_enter(state);

	settings = (struct panel_settings){ .backlight.pwm_hz = 1000 };
	backlight = backlight_new(&settings, *state);
	return result;
}

static int tear_down(void **state)
{
	backlight_free(backlight);
	return scratch_leave(state);
}

static void wire(enum light_role role, enum light_kind kind, const char *name, int channel)
{
	settings.backlight.lights[role] = (struct light_settings){ kind, (char *)name, channel };
}

static int shine(uint32_t color, int brightness, bool lit)
{
	const struct controls controls = { .backlight = color, .brightness = brightness };

	return backlight_set(backlight, &controls, lit, &err);
}

static void add_file(const char *folder, const char *name, const char *text)
{
	g_autofree char *path = g_build_filename(folder, name, NULL);

	scratch_write(path, text);
}

static void add_led(const char *folder, const char *max)
{
	add_file(folder, "brightness", "7\n");
	add_file(folder, "max_brightness", max);
}

static void add_channel(const char *folder)
{
	add_file(folder, "period", "0\n");
	add_file(folder, "duty_cycle", "0\n");
	add_file(folder, "enable", "0\n");
}

static void test_one_led_follows_brightness_and_sleep(void **state G_GNUC_UNUSED)
{
	add_led("leds/lcd", "200\n");
	wire(LIGHT_WHOLE, LIGHT_LED, "lcd", 0);
	assert_int_equal(shine(0x0000ff, 50, true), 0);
	assert_file_holds("leds/lcd/brightness", "100");
	assert_int_equal(shine(0x000001, 1, true), 0);
	assert_file_holds("leds/lcd/brightness", "1");
	assert_int_equal(shine(0xffffff, 100, false), 0);
	assert_file_holds("leds/lcd/brightness", "0");

	scratch_write("leds/lcd/brightness", "untouched");
	assert_int_equal(shine(0xff0000, 100, false), 0);
	assert_file_holds("leds/lcd/brightness", "untouched");
}

static void test_switches_keep_the_hue_when_dimmed(void **state G_GNUC_UNUSED)
{
	add_led("leds/r", "1\n");
	add_led("leds/g", "1\n");
	add_led("leds/b", "1\n");
	wire(LIGHT_RED, LIGHT_LED, "r", 0);
	wire(LIGHT_GREEN, LIGHT_LED, "g", 0);
	wire(LIGHT_BLUE, LIGHT_LED, "b", 0);
	assert_int_equal(shine(0xff8020, 10, true), 0);
	assert_file_holds("leds/r/brightness", "1");
	assert_file_holds("leds/g/brightness", "1");
	assert_file_holds("leds/b/brightness", "0");
}

static void test_a_multicolour_led_gets_its_own_order(void **state G_GNUC_UNUSED)
{
	add_led("leds/rgb:lcd", "255\n");
	add_file("leds/rgb:lcd", "multi_index", "green white blue red\n");
	add_file("leds/rgb:lcd", "multi_intensity", "0 0 0 0\n");
	wire(LIGHT_WHOLE, LIGHT_LED, "rgb:lcd", 0);
	assert_int_equal(shine(0xff8002, 100, true), 0);
	assert_file_holds("leds/rgb:lcd/multi_intensity", "128 0 2 255");
	assert_file_holds("leds/rgb:lcd/brightness", "255");
	assert_int_equal(shine(0xff8002, 100, false), 0);
	assert_file_holds("leds/rgb:lcd/brightness", "0");
}

static void test_a_missing_led_is_named_and_may_come_later(void **state G_GNUC_UNUSED)
{
	add_led("leds/green", "255\n");
	wire(LIGHT_RED, LIGHT_LED, "red", 0);
	wire(LIGHT_GREEN, LIGHT_LED, "green", 0);
	assert_int_equal(shine(0xffffff, 100, true), -1);
	assert_contains(err.message, "backlight-red: there is no LED red");
	assert_contains(err.message, "leds: green");
	assert_file_holds("leds/green/brightness", "255");

	add_led("leds/red", "255\n");
	assert_int_equal(shine(0xffffff, 100, true), 0);
	assert_file_holds("leds/red/brightness", "255");
}

static void test_pwm_is_found_by_its_device(void **state G_GNUC_UNUSED)
{
	add_channel("pwm/pwmchip0/pwm1");
	add_channel("pwm/pwmchip2/pwm1");
	assert_int_equal(symlink("../../../1f00098000.pwm", "pwm/pwmchip2/device"), 0);

	wire(LIGHT_WHOLE, LIGHT_PWM, NULL, 1);
	assert_int_equal(shine(0xffffff, 25, true), -1);
	assert_contains(err.message, "several PWM chips");

	wire(LIGHT_WHOLE, LIGHT_PWM, "1f00098000.pwm", 1);
	assert_int_equal(shine(0xffffff, 25, true), 0);
	assert_file_holds("pwm/pwmchip2/pwm1/period", "1000000");
	assert_file_holds("pwm/pwmchip2/pwm1/duty_cycle", "250000");
	assert_file_holds("pwm/pwmchip2/pwm1/enable", "1");
	assert_file_holds("pwm/pwmchip0/pwm1/enable", "0\n");
}

static void test_active_low_pwm_is_high_when_dark(void **state G_GNUC_UNUSED)
{
	add_channel("pwm/pwmchip0/pwm0");
	wire(LIGHT_WHOLE, LIGHT_PWM, NULL, 0);
	settings.backlight.active_low = true;
	assert_int_equal(shine(0xffffff, 25, true), 0);
	assert_file_holds("pwm/pwmchip0/pwm0/duty_cycle", "750000");
	assert_int_equal(shine(0xffffff, 25, false), 0);
	assert_file_holds("pwm/pwmchip0/pwm0/duty_cycle", "1000000");
	assert_file_holds("pwm/pwmchip0/pwm0/enable", "1");
}

/* Plays the kernel and udev: the channel becomes usable some time after its export. */
static void *answer_export(void *unused G_GNUC_UNUSED)
{
	for (bool exported = false; !exported; g_usleep(1000)) {
		g_autofree char *text = NULL;

		exported = g_file_get_contents("pwm/pwmchip0/export", &text, NULL, NULL) &&
			   g_str_equal(text, "3");
	}
	rename("waiting", "pwm/pwmchip0/pwm3");
	return NULL;
}

static void test_pwm_is_exported_and_awaited(void **state G_GNUC_UNUSED)
{
	pthread_t kernel;

	wire(LIGHT_BLUE, LIGHT_PWM, NULL, 3);
	assert_int_equal(shine(0x000033, 100, true), -1);
	assert_contains(err.message, "dtoverlay=pwm");

	scratch_write("pwm/pwmchip0/export", "");
	add_channel("waiting");
	assert_int_equal(pthread_create(&kernel, NULL, answer_export, NULL), 0);
	assert_int_equal(shine(0x000033, 100, true), 0);
	pthread_join(kernel, NULL);
	assert_file_holds("pwm/pwmchip0/pwm3/duty_cycle", "200000");
}

#define backlight_test(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		backlight_test(test_one_led_follows_brightness_and_sleep),
		backlight_test(test_switches_keep_the_hue_when_dimmed),
		backlight_test(test_a_multicolour_led_gets_its_own_order),
		backlight_test(test_a_missing_led_is_named_and_may_come_later),
		backlight_test(test_pwm_is_found_by_its_device),
		backlight_test(test_active_low_pwm_is_high_when_dark),
		backlight_test(test_pwm_is_exported_and_awaited),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
