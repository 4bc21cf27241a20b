/* SPDX-License-Identifier: MIT */
/* The chips' rules, and what their glass shows. */
#include "sim-bench.h"
#include "unit.h"

#define BLACK 0x000000
#define WHITE 0xffffff
#define RED 0xff0000
#define GREEN 0x00ff00
#define BLUE 0x0000ff

#define SSD1680_INIT SSD_RESET "44: 00 15; 45: 00 00 27 01; 24: FF*6512; 26: FF*6512;"
#define SSD_SHOW "22: F7; 20; busy;"
#define TFT_INIT "reset; delay 120; 3A: 55; 11; delay 5; 29;"

struct breach {
	const struct model *model;
	const char *script, *message;
};

struct sight {
	const struct model *model;
	const char *script;
	int x, y;
	uint32_t color;
};

static void expect_breaches(const struct breach *cases, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct panel_settings settings = bench_settings(cases[i].model);
		struct error err = { 0 };

		bench_replay(&settings, cases[i].script, &err);
		assert_contains(err.message, cases[i].message);
	}
}

static void expect_sights(const struct sight *cases, size_t count)
{
	g_autofree char *output = bench_path("glass.png");

	for (const struct sight *sight = cases; sight < cases + count; sight++) {
		struct panel_settings settings = bench_settings(sight->model);
		struct error err;

		settings.sim.output = output;
		if (bench_replay(&settings, sight->script, &err) < 0)
			fail_msg("%s: %s", sight->script, err.message);

		uint32_t color = bench_pixel(output, sight->model, sight->x, sight->y);

		if (color != sight->color)
			fail_msg("%s: %06x at %d,%d", sight->script, color, sight->x, sight->y);
	}
}

static void the_datasheets_errors_are_caught(void **state G_GNUC_UNUSED)
{
	static const struct breach cases[] = {
		{ &ssd1681_red, SSD1681_INIT "01: 97 00 00;" SSD_SHOW, "gate count 152" },
		{ &ssd1681_red, SSD1681_INIT "20", "20 without 22" },
		{ &ssd1683_400, SSD1683_INIT "20", "20 without 22" },
		{ &ssd1681_red, SSD_RESET "24: FF*5000", "outside the RAM" },
		{ &ssd1683_400,
		  SSD_RESET "11: 01; 44: 00 31; 45: 2B 01 00 00; 4F: 2B 00; 24: FF*15000",
		  "wraps" },
		{ &ssd1683_400,
		  SSD_RESET "11: 01; 44: 00 31; 45: 2B 01 00 00; 4F: 2B 01; 24: FF*15000;"
			    "21: 40 00;" SSD_SHOW,
		  "mirrors" },
		{ &ssd1683_400, SSD1683_INIT "24: FF*15000; 26: 00*15000;" SSD_SHOW,
		  "without 21: 40" },
		{ &uc8151_152, "reset; delay 10; 61: 98 01 28; 04; busy; 12", "colour mode" },
		{ &uc8151_152, "reset; delay 10; 00: 1F; 04; busy; 12", "resolution 96x230" },
		{ &uc8151_152, UC8151_INIT "50; 10: 00", "50 got 0 of its 1" },
		{ &uc8151_152, UC8151_INIT "20: 00*5624; 21: 00*5624; 11", "by itself" },
	};

	expect_breaches(cases, G_N_ELEMENTS(cases));
}

static void uc8151_rules(void **state G_GNUC_UNUSED)
{
	static const struct breach cases[] = {
		{ &uc8151_152, "reset; delay 0.5; 71", "from reset to a command" },
		{ &uc8151_152, UC8151_INIT "A0", "A0 programs the OTP" },
		{ &uc8151_152, UC8151_INIT "A1", "A1 programs the OTP" },
		{ &uc8151_152, UC8151_INIT "7F", "unknown command 7F" },
		{ &uc8151_152, UC8151_INIT "12; delay 2900; 71; 02", "02 while busy" },
		{ &uc8151_152, UC8151_INIT "12; delay 100; reset", "reset during a refresh" },
		{ &uc8151_152, UC8151_INIT "02; busy; 12", "power off" },
		{ &uc8151_152, UC8151_INIT "00: 1E; 12", "power off" },
		{ &uc8151_152, UC8151_INIT "02: 00", "takes none" },
		{ &uc8151_152, UC8151_WHITE, "left under high voltage" },
		{ &uc8151_152, UC8151_INIT "07: A5", "sleep under high voltage" },
		{ &uc8151_152, UC8151_INIT "07: 00", "check code" },
		{ &uc8151_152, UC8151_INIT "17: 00", "check code" },
		{ &uc8151_152, UC8151_INIT "02; busy; 07: A5; 04", "04 in deep sleep" },
		{ &uc8151_152, UC8151_INIT "02; busy; 07: A5; busy", "BUSY never ends" },
		{ &uc8151_152, UC8151_INIT "13: FF*5625", "more data than the 152x296" },
		{ &uc8151_152, UC8151_INIT "61: A8 01 28; 13", "beyond the RAM" },
		{ &uc8151_152, UC8151_INIT "91; 90: 00 9F 00 00 00 01 01; 13",
		  "outside the frame" },
		{ &uc8151_152, UC8151_INIT "91; 90: 00 07 00 00 00 01 01; 13", "under 16x2" },
		{ &uc8151_152, UC8151_INIT "91; 90: 00 0F 00 01 00 01 01; 13", "under 16x2" },
		{ &uc8151_152, UC8151_INIT UC8151_PARTIAL_TABLES "00: 1F; 12; busy; 00: BF; 12",
		  "move no pixel" },
		{ &uc8151_152, UC8151_WHITE UC8151_PARTIAL_TABLES "10: 0F FF*5623; 12",
		  "differs from the glass in 4 pixels" },
		{ &uc8151_152, UC8151_WHITE UC8151_INIT UC8151_PARTIAL_TABLES "13: FF*5624; 12",
		  "old plane differs" },
	};

	expect_breaches(cases, G_N_ELEMENTS(cases));
}

static void ssd168x_rules(void **state G_GNUC_UNUSED)
{
	static const struct breach cases[] = {
		{ &ssd1683_400, SSD_RESET "08", "08 programs the OTP" },
		{ &ssd1683_400, SSD_RESET "2A", "2A programs the OTP" },
		{ &ssd1680_122, SSD_RESET "30: 3C", "30 programs the OTP" },
		{ &ssd1683_400, SSD_RESET "36", "36 programs the OTP" },
		{ &ssd1681_red, SSD_RESET "39", "39 programs the OTP" },
		{ &ssd1683_400, SSD_RESET "00", "unknown command 00" },
		{ &ssd1683_400, "reset; delay 10; 12; 18: 80", "18 while busy" },
		{ &ssd1683_400, SSD_RESET "10: 01; 12", "12 in deep sleep" },
		{ &ssd1683_400, SSD_RESET "10: 01; busy", "BUSY never ends" },
		{ &ssd1683_400, SSD_RESET "45: 00 00; 24", "45 got 2 of its 4" },
		{ &ssd1683_400, SSD1683_INIT "44: 02 09; 4E: 10; 24", "write from byte 16" },
		{ &ssd1683_400, SSD1683_INIT "22: 34; 20", "power off" },
		{ &ssd1683_400, SSD1683_INIT "22: C7; 20", "no waveform" },
		{ &ssd1683_400, SSD1683_INIT "22: D7; 20", "no waveform" },
		{ &ssd1683_400, SSD1683_INIT "32: 01*153; 22: C7; 20", "no waveform" },
		{ &ssd1681_red, SSD1681_INIT "22: FF; 20", "no waveform" },
		{ &ssd1681_red, SSD1681_INIT "1A: 64 00; 22: D7; 20", "no waveform" },
		{ &ssd1681_red, SSD1681_INIT "01: 2B 01 00;" SSD_SHOW, "gate count 300" },
		{ &ssd1681_red, SSD1681_INIT "21: 40;" SSD_SHOW, "hides the red" },
		{ &ssd1683_400, SSD1683_WHITE "22: FF; 20", "old plane differs" },
		{ &ssd1683_400, SSD1683_WHITE "21: 00; 22: FC; 20; busy",
		  "left under high voltage" },
		{ &ssd1683_400, SSD1683_WHITE "21: 00; 22: FC; 20; busy; 10: 01",
		  "sleep under high" },
		{ &ssd1683_400, SSD1683_WHITE "10: 03;" SSD1683_INIT "22: FF; 20",
		  "old plane differs" },
	};

	expect_breaches(cases, G_N_ELEMENTS(cases));
}

static void lcd_rules(void **state G_GNUC_UNUSED)
{
	static const struct breach cases[] = {
		{ &st7565r_128, ST7565_INIT "81; 1B; 81; 1C", ":13: contrast voltage of 9054 mV" },
		{ &st7565r_128, ST7565_INIT "27", "over the glass's 9000 mV" },
		{ &st7565r_128, ST7565_INIT "F8; 01", "5x" },
		{ &st7565r_128, ST7565_INIT "FA; 90", "factory test" },
		{ &st7565r_128, ST7565_INIT "30", "unknown command 30" },
		{ &st7565r_128, ST7565_INIT "81: 18", "came as data" },
		{ &st7565r_128, ST7565_INIT "B0: 00*133", "column 132" },
		{ &st7565r_128, ST7565_INIT "B9: 00", "page 9" },
		{ &st7565r_128, ST7565_INIT "busy", "no BUSY line" },
	};

	expect_breaches(cases, G_N_ELEMENTS(cases));
}

static void dcs_rules(void **state G_GNUC_UNUSED)
{
	static const struct breach cases[] = {
		{ &co5300_410, "reset; delay 9; FE: 00", "from reset to a command" },
		{ &co5300_410, "reset; delay 119; 11", "from reset to sleep out" },
		{ &st7789_135, "01; delay 119; 11", "from reset to sleep out" },
		{ &co5300_410, "11; delay 4; 3A: 55", "11 to the next" },
		{ &co5300_410, "11; delay 59; 29", "to display on" },
		{ &co5300_410, "11; delay 119; 10", "to sleep in" },
		{ &co5300_410, "2C: 00*6", "C4: 80" },
		{ &co5300_410, CO5300_CORNER "FE: 20; 2C", "factory page" },
		{ &co5300_410, CO5300_CORNER "3A: 22; 2C: 00", "unknown format" },
		{ &co5300_410, CO5300_CORNER "2A: 00 17 00 18; 2C: 00*8",
		  "odd window of 2x2 at 23,0" },
		{ &co5300_410, CO5300_CORNER "2B: 00 00 00 02; 2C: 00*8", "odd window of 2x3" },
		{ &co5300_410, CO5300_CORNER "2B: 00 00 01 F7; 2C: 00*8", "outside the RAM" },
		{ &co5300_410, CO5300_CORNER "2C: 00*8; 3C: 00*4", "more data than the 2x2" },
		{ &co5300_410, CO5300_CORNER "2C: 00*3; 3C", "middle of a pixel" },
		{ &co5300_410, CO5300_CORNER "2C: 00*4; 00: 00*4", "takes none" },
		{ &co5300_410, CO5300_INIT "4F: 01", "without sleep in" },
		{ &co5300_410, "4F: 01; 11", "11 in deep standby" },
		{ &st7789_135, "FE: 00", "FE programs the OTP" },
		{ &ili9341_240, "D0: 00 00", "D0 programs the OTP" },
	};

	expect_breaches(cases, G_N_ELEMENTS(cases));
}

static void what_epaper_shows(void **state G_GNUC_UNUSED)
{
#define UC8151_RED "reset; delay 10; 00: 0F; 61: 80 01 28; 04; busy;"
#define DOT_BY_TABLE                                                                               \
	"32: 00 40 00*10 80 80 00*10 40 40 00*10 00 80 00*22 0A 00*5 02 01 00*85; 22: CF; 20; "    \
	"busy"
	static const struct sight cases[] = {
		{ &uc8151_152, UC8151_INIT "13: 7F FF*5623; 12; busy; 02", 0, 0, BLACK },
		{ &uc8151_152, UC8151_INIT "00: 1B; 13: 7F FF*5623; 17: A5", 151, 0, BLACK },
		{ &uc8151_152, UC8151_INIT "00: 17; 13: 7F FF*5623; 17: A7", 0, 295, BLACK },
		{ &uc8151_152, UC8151_INIT "50: 87; 13: FF*5624; 17: A5", 9, 9, BLACK },
		{ &uc8151_152, UC8151_WHITE UC8151_PARTIAL_TABLES "50: B7; 10: 00; 13: 00; 17: A5",
		  0, 0, BLACK },
		{ &uc8151_152,
		  UC8151_WHITE UC8151_PARTIAL_TABLES
		  "13: 00*5624; 91; 90: 10 1F 00 00 00 01 01; 17: A5",
		  15, 0, WHITE },
		{ &uc8151_red, UC8151_RED "50: 77; 10: 00*4736; 13: 7F FF*4735; 17: A5", 0, 0,
		  RED },
		{ &uc8151_red, UC8151_RED "50: 77; 10: 00*4736; 13: 7F FF*4735; 17: A5", 1, 0,
		  BLACK },
		{ &uc8151_red, UC8151_RED "10: FF*4736; 13: 80 00*4735; 17: A5", 0, 0, RED },
		{ &ssd1680_122, SSD1680_INIT "21: 00 80; 24: 7F;" SSD_SHOW, 0, 0, BLACK },
		{ &ssd1680_122, SSD1680_INIT "24: 7F;" SSD_SHOW, 0, 0, WHITE },
		{ &ssd1680_122, SSD1680_INIT "24: FF 7F;" SSD_SHOW, 0, 0, BLACK },
		{ &ssd1680_122, SSD1680_INIT SSD_SHOW "24: FF 7F;" DOT_BY_TABLE, 0, 0, BLACK },
		{ &ssd1680_122, SSD1680_INIT SSD_SHOW "24: FF 7F;" DOT_BY_TABLE, 1, 0, WHITE },
		{ &ssd1683_400, SSD1683_WHITE "21: 48;" SSD_SHOW, 9, 9, BLACK },
		{ &ssd1683_400, SSD1683_WHITE "11: 07; 24: FF 7F;" SSD_SHOW, 0, 1, BLACK },
		{ &ssd1683_400, SSD1683_WHITE "11: 02; 44: 31 00; 4E: 31; 24: FF 7F;" SSD_SHOW, 384,
		  0, BLACK },
	};

	expect_sights(cases, G_N_ELEMENTS(cases));
}

static void what_the_lcd_shows(void **state G_GNUC_UNUSED)
{
#define DOT ST7565_INIT "B0: 01 00*131;"
	static const struct sight cases[] = {
		{ &st7565r_128, DOT, 0, 0, BLACK },
		{ &st7565r_128, DOT, 0, 1, WHITE },
		{ &st7565r_128, DOT "C0", 0, 63, BLACK },
		{ &st7565r_128, DOT "A1; 10; 04; B0: 01", 127, 0, BLACK },
		{ &st7565r_128, DOT "41", 0, 63, BLACK },
		{ &st7565r_128, DOT "A7", 0, 0, WHITE },
		{ &st7565r_128, DOT "A5", 0, 1, BLACK },
		{ &st7565r_128, DOT "AE", 0, 0, WHITE },
		{ &st7565r_128, DOT "2C", 0, 0, WHITE },
		{ &st7565r_128, DOT "10; 05; E0: 00 00; EE: 01", 5, 0, BLACK },
		{ &st7565r_128, DOT ST7565_INIT, 0, 0, BLACK },
		{ &uc1701_102, "A1; 27; 81; 3F; FA; 90; 2F; AC; AF; B0: 01", 0, 0, BLACK },
	};

	expect_sights(cases, G_N_ELEMENTS(cases));
}

static void what_colour_panels_show(void **state G_GNUC_UNUSED)
{
#define LIT_RED CO5300_CORNER "2C: F8 00 07 E0; 3C: 00 1F 84 10; 29;"
	static const struct sight cases[] = {
		{ &co5300_410, LIT_RED, 0, 0, RED },
		{ &co5300_410, LIT_RED, 0, 1, BLUE },
		{ &co5300_410, LIT_RED "51: 01", 1, 1, 0x848284 },
		{ &co5300_410, LIT_RED "51: 00", 0, 0, BLACK },
		{ &co5300_410, LIT_RED "66: 02", 0, 0, BLACK },
		{ &co5300_410, LIT_RED "28", 0, 0, BLACK },
		{ &co5300_410, LIT_RED "10", 0, 0, BLACK },
		{ &co5300_410, LIT_RED "10; delay 120; 11", 0, 0, RED },
		{ &co5300_410, LIT_RED "21", 0, 0, 0x00ffff },
		{ &co5300_410, LIT_RED "23", 0, 0, WHITE },
		{ &co5300_410, LIT_RED "39", 1, 1, WHITE },
		{ &co5300_410, LIT_RED "36: C0; 2C: 07 E0", 409, 501, GREEN },
		{ &co5300_410, LIT_RED "3A: 77; 2C: 12 34 56", 0, 0, 0x123456 },
		{ &co5300_410, LIT_RED "3A: 77; 2C: 12 34 56", 1, 0, GREEN },
		{ &co5300_410, LIT_RED "3A: 66; 2C: FC 83 00", 0, 0, 0xff8200 },
		{ &st7789_135, TFT_INIT "21; 2A: 00 34 00 34; 2B: 00 28 00 28; 2C: F8 00", 0, 0,
		  RED },
		{ &st7789_135, TFT_INIT "2A: 00 34 00 34; 2B: 00 28 00 28; 2C: 00 00", 0, 0,
		  WHITE },
		{ &ili9341_240, TFT_INIT "36: 48; 2C: F8 00", 0, 0, RED },
		{ &ili9341_240, TFT_INIT "2C: F8 00", 239, 0, BLUE },
		{ &ili9341_240, TFT_INIT "36: 68; 2B: 00 00 00 EF; 2C: 00 00 F8 00", 0, 1, RED },
	};

	expect_sights(cases, G_N_ELEMENTS(cases));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_datasheets_errors_are_caught),
		cmocka_unit_test(uc8151_rules),
		cmocka_unit_test(ssd168x_rules),
		cmocka_unit_test(lcd_rules),
		cmocka_unit_test(dcs_rules),
		cmocka_unit_test(what_epaper_shows),
		cmocka_unit_test(what_the_lcd_shows),
		cmocka_unit_test(what_colour_panels_show),
	};

	return cmocka_run_group_tests(tests, bench_make_folder, bench_remove_folder);
}
