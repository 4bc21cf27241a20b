/* SPDX-License-Identifier: MIT */
/* The simulator's lines, time, faults and output file. */
#include <pthread.h>
#include <sys/stat.h>

#include "base/cjson.h"
#include "port/sim/module.h"
#include "port/sim/pace.h"
#include "sim-host.h"
#include "unit.h"

static void start_refresh(struct host *host)
{
	host_command(host, BYTES(0x21, 0x40));
	host_command(host, BYTES(0x22, 0xf7));
	host_command(host, BYTES(0x20));
}

static void busy_lasts_as_long_as_the_waveform(void **state G_GNUC_UNUSED)
{
	struct host host = { .settings = bench_settings(&ssd1683_400) };

	host_open(&host);
	start_refresh(&host);
	assert_int_equal(host_wait_busy(&host, true, 0), 0);
	assert_int_equal(host_wait_busy(&host, true, 1), 1);
	assert_int_equal(host_wait_busy(&host, false, 2990), 0);
	assert_true(host_status(&host, "high_voltage"));
	assert_int_equal(host_wait_busy(&host, false, 20), 1);
	assert_false(host_status(&host, "high_voltage"));

	g_autoptr(cJSON) status = sim_describe(host.sim);
	char counts[100];

	cJSON_PrintPreallocated(cJSON_GetObjectItem(status, "refreshes"), counts, sizeof(counts),
				false);

	assert_string_equal(counts, "{\"partial\":0,\"fast\":0,\"full\":1,\"grey\":0}");
	host_close(&host);
}

static void the_datasheets_busy_polarity_is_caught(void **state G_GNUC_UNUSED)
{
	struct host host = { .settings = bench_settings(&uc8151_152) };

	host_open(&host);
	host_reset(&host);
	assert_int_equal(host_wait_busy(&host, false, 10000), 0);
	host_command(&host, BYTES(0x04));
	assert_int_equal(host_wait_busy(&host, false, 10000), 1);
	host_command(&host, BYTES(0x12));
	host_expect_breach(&host, "12 while busy");

	host.port->ops->close(g_steal_pointer(&host.port));
	host_expect_breach(&host, "left under high voltage");
	host_close(&host);
}

static void tearing_comes_at_60_hz_once_it_is_on(void **state G_GNUC_UNUSED)
{
	struct panel_settings settings = bench_settings(&co5300_410);
	struct host host = { .settings = settings };
	struct module *module = module_new(&settings);
	struct spi_clock clock = { .hz = 1000000, .lanes = 1 };
	int edges = 0;

	module_write(module, BYTES(0x11), clock);
	module_set_time(module, 100000);
	assert_true(module_next_change(module, LINE_TE) == USEC_NEVER);
	module_write(module, BYTES(0x35), clock);
	module_set_lines(module, LINE_BIT(LINE_RESET) | LINE_BIT(LINE_DC));
	module_write(module, BYTES(0x00), clock);
	for (uint64_t now; (now = module_next_change(module, LINE_TE)) < 1100000;) {
		module_set_time(module, now);
		edges += module_level(module, LINE_TE);
	}
	assert_int_equal(edges, 60);
	module_free(module);

	host_open(&host);
	host_command(&host, BYTES(0x35, 0x00));
	assert_int_equal(host.port->ops->wait_edge(host.port, LINE_TE, 50000, &host.err), 0);
	host_command(&host, BYTES(0x11));
	assert_int_equal(host.port->ops->wait_edge(host.port, LINE_TE, 17000, &host.err), 1);
	host_close(&host);
}

/* Steps are "P" and "p" for power, "R" and "r" for reset, "." for 10 ms, "," for 100 us, or hex. */
static void check_power(const struct model *model, const char *steps, const char *breach)
{
	struct panel_settings settings = bench_settings(model);
	struct spi_clock clock = { .hz = 1000000, .lanes = 1 };
	uint32_t levels = LINE_BIT(LINE_RESET);
	uint64_t now = 1;

	settings.wired |= LINE_BIT(LINE_POWER);

	struct module *module = module_new(&settings);

	for (const char *step = steps; *step; step++) {
		uint32_t line = LINE_BIT(g_ascii_tolower(*step) == 'p' ? LINE_POWER : LINE_RESET);

		if (*step == '.' || *step == ',') {
			now += *step == '.' ? 10000 : 100;
			module_set_time(module, now);
		} else if (g_ascii_isxdigit(*step)) {
			module_write(module,
				     BYTES(g_ascii_xdigit_value(step[0]) << 4 |
					   g_ascii_xdigit_value(step[1])),
				     clock);
			step++;
		} else {
			levels = g_ascii_isupper(*step) ? levels | line : levels & ~line;
			module_set_lines(module, levels);
		}
	}
	assert_int_equal(module_state(module)->breaches, breach != NULL);
	assert_contains(module_state(module)->last_breach, breach ? breach : "");
	module_free(module);
}

static void power_and_reset_have_their_order(void **state G_GNUC_UNUSED)
{
#define AWAKE "P.r,R............11............"
	check_power(&co5300_410, AWAKE "2810.........rp", NULL);
	check_power(&co5300_410, AWAKE "2810........rp", "83 ms");
	check_power(&co5300_410, AWAKE "rp", "83 ms");
	check_power(&co5300_410, AWAKE "2810.........p", "before reset went low");
	check_power(&co5300_410, AWAKE "p", "before sleep in");
	check_power(&co5300_410, "Pr,R", "from power on to the end of reset");
	check_power(&co5300_410, "P.28", "no reset since power");
	check_power(&co5300_410, "28", "power line off");
	check_power(&co5300_410, "P.r28", "during reset");
	check_power(&ssd1683_400, "P.r,R", "the reset pulse took 100 us");
	check_power(&uc8151_152, "Pr,R.04..........p", "cut under high voltage");
	check_power(&st7565r_128, "Pr,R,2FAEA5p", NULL);
	check_power(&st7565r_128, "Pr,R,2Fp", "before power save");
}

static void busy_faults(void **state G_GNUC_UNUSED)
{
	struct host host = { .settings = bench_settings(&ssd1683_400) };

	host_open(&host);
	sim_set_fault(host.sim, SIM_FAULT_BUSY_STUCK);
	assert_int_equal(host_wait_busy(&host, false, 0), 1);
	start_refresh(&host);
	assert_int_equal(host_wait_busy(&host, false, 60000), 0);
	host_reset(&host);
	assert_int_equal(host_wait_busy(&host, false, 60000), 0);

	sim_set_fault(host.sim, SIM_FAULT_BUSY_INVERTED);
	assert_int_equal(host_wait_busy(&host, true, 0), 1);

	sim_set_fault(host.sim, SIM_FAULT_BUSY_DEAD);
	start_refresh(&host);
	assert_int_equal(host_wait_busy(&host, true, 100), 0);
	host_command(&host, BYTES(0x12));
	sim_set_fault(host.sim, SIM_FAULT_NONE);
	host_reset(&host);
	host_expect_breach(&host, NULL);

	/* The excuse ends with that reset. */
	start_refresh(&host);
	host_command(&host, BYTES(0x12));
	host_expect_breach(&host, "while busy");
	host_reset(&host);
	host_close(&host);
}

static void an_spi_error_falls_among_the_pixels(void **state G_GNUC_UNUSED)
{
	static const uint8_t pixels[100];
	struct host host = { .settings = bench_settings(&uc8151_152) };

	host.settings.sim.fault = SIM_FAULT_SPI_ERROR;
	host_open(&host);
	host_command(&host, BYTES(0x61, 0x98, 0x01, 0x28));
	host_command(&host, BYTES(0x13));
	host_set(&host, LINE_DC, true);
	assert_int_equal(host_send(&host, pixels, sizeof(pixels)), -1);
	assert_int_equal(host.err.code, ERROR_DEVICE);
	assert_int_equal(host_status(&host, "bytes"), 5 + 50);

	/* No fault excuses this. */
	host_command(&host, BYTES(0xa0));
	host_expect_breach(&host, "OTP");
	host_close(&host);
}

static void faults_that_keep_the_host_out(void **state G_GNUC_UNUSED)
{
	static const char *const words[] = {
		[SIM_FAULT_LINE_HELD] = "the dc line is held by",
		[SIM_FAULT_NO_PERMISSION] = "group \"spi\"",
		[SIM_FAULT_MISSING] = "does not exist",
	};
	struct host host = { .settings = bench_settings(&uc8151_152) };

	host_open(&host);
	for (int fault = SIM_FAULT_LINE_HELD; fault <= SIM_FAULT_MISSING; fault++) {
		sim_set_fault(host.sim, fault);
		assert_int_equal(host_send(&host, BYTES(0x71)), -1);
		assert_int_equal(host_wait_busy(&host, true, 0), -1);
		assert_int_equal(host.port->ops->set_lines(host.port, 0, 0, &host.err), -1);
		assert_null(sim_open_port(host.sim, &host.err));
		assert_int_equal(host.err.code, ERROR_NO_DEVICE);
		assert_contains(host.err.message, words[fault]);
	}
	sim_set_fault(host.sim, SIM_FAULT_NONE);
	assert_int_equal(host_send(&host, BYTES(0x71)), -1);
	host.port->ops->close(host.port);
	host.port = sim_open_port(host.sim, &host.err);
	assert_int_equal(host_send(&host, BYTES(0x71)), 0);
	host_close(&host);
}

static void *send_one_byte(void *host)
{
	host_send(host, BYTES(0x71));
	return NULL;
}

static void a_hang_lasts_until_it_is_lifted(void **state G_GNUC_UNUSED)
{
	struct host host = { .settings = bench_settings(&uc8151_152) };
	pthread_t thread;

	host.settings.sim.fault = SIM_FAULT_HANG;
	host_open(&host);
	pthread_create(&thread, NULL, send_one_byte, &host);
	g_usleep(20000);
	assert_int_equal(host_status(&host, "bytes"), 0);
	sim_set_fault(host.sim, SIM_FAULT_NONE);
	pthread_join(thread, NULL);
	assert_int_equal(host_status(&host, "bytes"), 1);
	host_close(&host);
}

static void real_time_is_owed_by_the_scale(void **state G_GNUC_UNUSED)
{
	struct pace pace;

	pace_init(&pace, 0.25);

	uint64_t started = pace.due, before = pace.now;

	for (int i = 0; i < 1000; i++) {
		pace_advance(&pace, 20000);
		pace_settle_in_batches(&pace);
	}
	pace_settle(&pace);
	pace_leave(&pace);
	assert_int_equal(pace.now - before, 20000000);
	assert_int_equal(pace.due - started, 5000000);
	assert_true(pace.left >= pace.due);

	before = pace.now;
	g_usleep(2000);
	pace_enter(&pace, false);
	assert_true(pace.now - before >= 2000000);
}

static void wire_time_passes_on_the_chip(void **state G_GNUC_UNUSED)
{
	static const uint8_t nothing[1500];
	struct host host = { .settings = bench_settings(&co5300_410) };

	host.settings.speed_hz = 100000;
	host_open(&host);
	host_command(&host, BYTES(0x11));
	host_send(&host, nothing, sizeof(nothing)); /* 120 ms */
	host_command(&host, BYTES(0x10));
	host_expect_breach(&host, NULL);
	host_sleep(&host, 250);
	assert_true(host_status(&host, "delay") == 0.25);
	assert_int_equal(host_status(&host, "calls"), 3);
	host_close(&host);
}

static ino_t inode_of(const char *path)
{
	struct stat file;

	assert_int_equal(stat(path, &file), 0);
	return file.st_ino;
}

/* Says that the first pixel turns from black to white, and that the others stay white. */
static void refresh_first_pixel(struct host *host)
{
	host_command(host, BYTES(0x21, 0x00));
	host_command(host, BYTES(0x44, 0, 49));
	host_command(host, BYTES(0x45, 0, 0, 0x2b, 1));
	for (int plane = 0x24; plane <= 0x26; plane += 2) {
		uint8_t row[50];

		host_command(host, BYTES(plane));
		host_set(host, LINE_DC, true);
		for (int y = 0; y < 300; y++) {
			memset(row, 0xff, sizeof(row));
			row[0] = y == 0 && plane == 0x26 ? 0x7f : 0xff;
			host_send(host, row, sizeof(row));
		}
	}
	host_command(host, BYTES(0x22, 0xff));
	host_command(host, BYTES(0x20));
	host_sleep(host, 1000);
}

static void epaper_keeps_its_picture_in_the_file(void **state G_GNUC_UNUSED)
{
	g_autofree char *output = bench_path("kept.png");
	struct host host = { .settings = bench_settings(&ssd1683_400) };

	host.settings.sim.output = output;
	host_open(&host);
	refresh_first_pixel(&host);
	host_expect_breach(&host, NULL);
	assert_int_equal(host_pixel(&host, 0, 0), 0xffffff);

	ino_t first = inode_of(output);

	host_reset(&host);
	sim_write_glass(host.sim);
	assert_int_equal(inode_of(output), first);
	host_close(&host);

	assert_int_equal(bench_replay(&host.settings, SSD1683_WHITE "24: 3F; 20; busy", &host.err),
			 0);
	host_open(&host);
	refresh_first_pixel(&host);
	host_expect_breach(&host, "differs from the glass in 1 pixels");
	assert_int_equal(host_pixel(&host, 0, 0), 0xffffff);
	assert_int_equal(host_pixel(&host, 1, 0), 0x000000);
	host_close(&host);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(busy_lasts_as_long_as_the_waveform),
		cmocka_unit_test(the_datasheets_busy_polarity_is_caught),
		cmocka_unit_test(tearing_comes_at_60_hz_once_it_is_on),
		cmocka_unit_test(power_and_reset_have_their_order),
		cmocka_unit_test(busy_faults),
		cmocka_unit_test(an_spi_error_falls_among_the_pixels),
		cmocka_unit_test(faults_that_keep_the_host_out),
		cmocka_unit_test(a_hang_lasts_until_it_is_lifted),
		cmocka_unit_test(real_time_is_owed_by_the_scale),
		cmocka_unit_test(wire_time_passes_on_the_chip),
		cmocka_unit_test(epaper_keeps_its_picture_in_the_file),
	};

	return cmocka_run_group_tests(tests, bench_make_folder, bench_remove_folder);
}
