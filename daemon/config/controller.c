/* SPDX-License-Identifier: MIT */
#include "config/controller.h"

#include <string.h>

#include "base/frame.h"
#include "base/wires.h"

#define MHZ 1000000
#define DCS_SELECT_PAGE 0xfe

#define SERIAL (1U << INTERFACE_4_WIRE | 1U << INTERFACE_3_WIRE)
#define INKS (1U << PALETTE_MONO | 1U << PALETTE_RED)

/* 09, 28 and 38 only prepare for programming, and have no other use. */
#define SSD168X                                                                                    \
	.family = FAMILY_SSD168X, .x_align = 8, .y_align = 1, .interfaces = SERIAL,                \
	.max_speed_hz = 20 * MHZ, .forbidden = "\x08\x09\x28\x2a\x30\x36\x38\x39"

#define ST7565                                                                                     \
	.family = FAMILY_ST7565, .ram_width = 132, .ram_height = 64, .x_align = 1, .y_align = 8,   \
	.interfaces = 1U << INTERFACE_4_WIRE | 1U << INTERFACE_8080 | 1U << INTERFACE_6800,        \
	.palettes = 1U << PALETTE_MONO, .max_speed_hz = 20 * MHZ
#define ST7565_TESTS "\xf0\xf1\xf2\xf3\xf4\xf5\xf6\xf7\xf9\xfb\xfc\xfd\xfe\xff"

#define AMOLED                                                                                     \
	.family = FAMILY_DCS, .x_align = 2, .y_align = 2, .oled = true, .paged = true,             \
	.interfaces = SERIAL | 1U << INTERFACE_QSPI, .max_speed_hz = 50 * MHZ,                     \
	.palettes = 1U << PALETTE_RGB565 | 1U << PALETTE_RGB888, .forbidden = ""

#define TFT                                                                                        \
	.family = FAMILY_DCS, .ram_width = 240, .ram_height = 320, .x_align = 1, .y_align = 1,     \
	.interfaces = SERIAL, .palettes = 1U << PALETTE_RGB565

const char *const controller_names[] = {
	"uc8151", "ssd1680", "ssd1681", "ssd1683", "st7565r", "st7567",
	"uc1701", "co5300",  "sh8601",	"st7789",  "ili9341", NULL,
};

const struct controller_facts controller_facts[] = {
	[CONTROLLER_UC8151] = { .family = FAMILY_UC8151,
				.ram_width = 160,
				.ram_height = 296,
				.x_align = 8,
				.y_align = 1,
				.interfaces = SERIAL,
				.palettes = INKS,
				.max_speed_hz = 10 * MHZ,
				.temperature_bytes = 1,
				.forbidden = "\xa0\xa1" },
	[CONTROLLER_SSD1680] = { SSD168X, .ram_width = 176, .ram_height = 296, .palettes = INKS,
				 .temperature_bytes = 2 },
	[CONTROLLER_SSD1681] = { SSD168X, .ram_width = 200, .ram_height = 200, .palettes = INKS,
				 .temperature_bytes = 2 },
	[CONTROLLER_SSD1683] = { SSD168X, .ram_width = 400, .ram_height = 300,
				 .palettes = INKS | 1U << PALETTE_GREY4, .temperature_bytes = 1 },
	[CONTROLLER_ST7565R] = { ST7565, .max_voltage = 13.5, .forbidden = ST7565_TESTS "\xfa" },
	[CONTROLLER_ST7567] = { ST7565, .forbidden = ST7565_TESTS "\xfa" },
	[CONTROLLER_UC1701] = { ST7565, .forbidden = ST7565_TESTS "\xe4\xe5\xe6\xe7" },
	/* Its datasheet is not public; the largest glass known is 466 wide, the tallest 502 high.
	 */
	[CONTROLLER_CO5300] = { AMOLED, .ram_width = 480, .ram_height = 512,
				.high_brightness = true },
	[CONTROLLER_SH8601] = { AMOLED, .ram_width = 480, .ram_height = 480 },
	[CONTROLLER_ST7789] = { TFT, .max_speed_hz = 62500000, .forbidden = "\xec\xfa\xfc\xfe" },
	/* It is rated for 10 MHz, and is widely run at 40; above that it is known to fail. */
	[CONTROLLER_ILI9341] = { TFT, .max_speed_hz = 40 * MHZ, .forbidden = "\xd0\xd1" },
};

int controller_check_command(enum controller controller, uint8_t opcode, const uint8_t *params,
			     size_t n_params, struct error *err)
{
	const struct controller_facts *facts = &controller_facts[controller];

	if (memchr(facts->forbidden, opcode, strlen(facts->forbidden)))
		return error_set(err, ERROR_SETTINGS,
				 "command %02X programs the %s's OTP memory or starts a factory "
				 "test, which can ruin the module, and is never sent; remove it",
				 opcode, controller_names[controller]);
	if (facts->paged && opcode == DCS_SELECT_PAGE && (n_params != 1 || params[0] != 0))
		return error_set(
			err, ERROR_SETTINGS,
			"command FE opens the %s's factory registers and OTP memory, which "
			"can ruin the module; only FE 00 is sent",
			controller_names[controller]);
	return 0;
}
