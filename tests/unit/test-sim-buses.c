/* SPDX-License-Identifier: MIT */
/* How the simulator reads each bus. The framed bytes here were worked out from the sheets. */
#include "sim-host.h"
#include "unit.h"

#define DATA_LINES (0xffU << LINE_D0)

static void nine_bit_words_and_their_padding(void **state G_GNUC_UNUSED)
{
	struct host host = { .settings = bench_settings(&ssd1683_400) };

	host.settings.interface = INTERFACE_3_WIRE;
	host_open(&host);
	/* 0 00010000, and seven bits that are dropped; then 1 00000001 */
	host_send(&host, BYTES(0x08, 0x7f));
	assert_false(host_status(&host, "asleep"));
	host_send(&host, BYTES(0x80, 0x80));
	assert_true(host_status(&host, "asleep"));
	host_expect_breach(&host, NULL);

	/* A whole word of zeros is a command, and only DCS calls it "no operation". */
	host_reset(&host);
	host_send(&host, BYTES(0x0c, 0x60, 0x00, 0x00));
	host_expect_breach(&host, "unknown command 00");
	host_close(&host);
}

static void a_gpio_chip_select_frames_the_words(void **state G_GNUC_UNUSED)
{
	struct host host = { .settings = bench_settings(&ssd1683_400) };

	host.settings.interface = INTERFACE_3_WIRE;
	host.settings.wired |= LINE_BIT(LINE_CS);
	host_open(&host);
	host_send(&host, BYTES(0x08, 0x40, 0x40));
	assert_false(host_status(&host, "asleep"));

	host_set(&host, LINE_CS, false);
	host_send(&host, BYTES(0xff));
	host_set(&host, LINE_CS, true);
	host_set(&host, LINE_CS, false);
	host_send(&host, BYTES(0x08));
	host_send(&host, BYTES(0x40, 0x40));
	assert_true(host_status(&host, "asleep"));
	host_expect_breach(&host, NULL);
	host_close(&host);
}

static void open_qspi(struct host *host, char *output)
{
	host->settings = bench_settings(&co5300_410);
	host->settings.interface = INTERFACE_QSPI;
	host->settings.sim.lanes = 4;
	host->settings.sim.output = output;
	host_open(host);
	host_send(host, BYTES(0x02, 0, 0xc4, 0, 0x80));
	host_send(host, BYTES(0x02, 0, 0x3a, 0, 0x55));
	host_send(host, BYTES(0x02, 0, 0x51, 0, 0xd0));
	host_send(host, BYTES(0x02, 0, 0x2a, 0, 0, 22, 0, 23));
	host_send(host, BYTES(0x02, 0, 0x11, 0));
	host_sleep(host, 60);
	host_send(host, BYTES(0x02, 0, 0x29, 0));
}

static void send_blue(struct host *host, uint8_t instruction, int header_lanes, int lanes)
{
	const uint8_t header[] = { instruction, 0, 0x3c, 0 }, pixels[] = { 0, 0x1f, 0, 0x1f };
	const struct port_transfer transfers[] = {
		{ .tx = header, .length = 4, .speed_hz = 1000000, .lanes = header_lanes },
		{ .tx = pixels, .length = 4, .speed_hz = 1000000, .lanes = lanes },
	};

	assert_int_equal(host->port->ops->transfer(host->port, transfers, 2, &host->err), 0);
}

static void qspi_on_one_lane_and_on_four(void **state G_GNUC_UNUSED)
{
	g_autofree char *output = bench_path("qspi.png");
	struct host host;

	open_qspi(&host, output);
	host_send(&host, BYTES(0x02, 0, 0x2c, 0, 0xf8, 0, 0xf8, 0));
	send_blue(&host, 0x32, 1, 4);
	assert_int_equal(host_pixel(&host, 1, 0), 0xff0000);
	assert_int_equal(host_pixel(&host, 1, 1), 0x0000ff);
	assert_int_equal(host_status(&host, "brightness"), 0xd0);
	assert_int_equal(host_status(&host, "junk_shown"), 1);
	host_expect_breach(&host, NULL);
	host_close(&host);
}

static void misframed_qspi(void **state G_GNUC_UNUSED)
{
	struct host host;

	open_qspi(&host, NULL);
	host_send(&host, BYTES(0xf8, 0, 0xf8, 0));
	host_expect_breach(&host, "without a QSPI header");
	host_send(&host, BYTES(0x02, 0, 0x29));
	host_expect_breach(&host, "inside the QSPI header");
	host_send(&host, BYTES(0x02, 0x29, 0, 0));
	host_expect_breach(&host, "zeros around");
	host_send(&host, BYTES(0x02, 0, 0x2c, 0, 0xf8, 0));
	host_expect_breach(&host, "pair of pixels");
	host_send(&host, BYTES(0x02, 0, 0x51, 0));
	host_expect_breach(&host, "51 got 0 of its 1");
	send_blue(&host, 0x32, 1, 1);
	host_expect_breach(&host, "other lanes");
	send_blue(&host, 0x32, 4, 4);
	host_expect_breach(&host, "on one lane");
	assert_int_equal(host_status(&host, "breaches"), 7);
	host_close(&host);
}

static void set_lines(struct host *host, uint32_t mask, uint32_t levels)
{
	assert_int_equal(host->port->ops->set_lines(host->port, mask, levels, &host->err), 0);
}

static void check_parallel_bus(enum interface interface, enum line strobe, enum line direction)
{
	struct host host = { .settings = bench_settings(&st7565r_128) };
	bool idle = interface == INTERFACE_8080;
	const uint8_t set_volume[] = { 0x81, 0x15 };

	host.settings.interface = interface;
	host.settings.wired |=
		DATA_LINES | LINE_BIT(LINE_WR) | LINE_BIT(LINE_RD) | LINE_BIT(LINE_CS);
	host_open(&host);
	for (int selected = 0; selected <= 1; selected++) {
		host_set(&host, LINE_CS, !selected);
		for (size_t i = 0; i < sizeof(set_volume); i++) {
			host_set(&host, strobe, !idle);
			set_lines(&host, DATA_LINES, set_volume[i] << LINE_D0);
			host_set(&host, strobe, idle);
		}
		assert_int_equal(host_status(&host, "contrast"), selected ? 0x15 : 32);
	}
	host_expect_breach(&host, NULL);

	host_set(&host, strobe, !idle);
	set_lines(&host, DATA_LINES | LINE_BIT(strobe), idle ? LINE_BIT(strobe) : 0);
	host_expect_breach(&host, "with the edge");
	host_set(&host, direction, !idle);
	host_set(&host, strobe, !idle);
	host_set(&host, strobe, idle);
	host_expect_breach(&host, "read cycle");
	host_send(&host, BYTES(0xe3));
	host_expect_breach(&host, "strapped for a parallel bus");
	host_close(&host);
}

static void the_8080_bus(void **state G_GNUC_UNUSED)
{
	check_parallel_bus(INTERFACE_8080, LINE_WR, LINE_RD);
}

static void the_6800_bus(void **state G_GNUC_UNUSED)
{
	check_parallel_bus(INTERFACE_6800, LINE_RD, LINE_WR);
}

static void messages_obey_the_kernels_limit(void **state G_GNUC_UNUSED)
{
	static const uint8_t zeros[4097];
	struct host host = { .settings = bench_settings(&co5300_410) };
	struct port_transfer split[] = {
		{ .tx = zeros, .length = 4, .speed_hz = 1000000, .lanes = 1 },
		{ .tx = zeros, .length = 3968, .speed_hz = 1000000, .lanes = 1 },
	};

	host_open(&host);
	assert_int_equal(host_send(&host, zeros, 4096), 0);
	assert_int_equal(host_send(&host, zeros, 4097), -1);
	assert_int_equal(host.port->ops->transfer(host.port, split, 2, &host.err), 0);
	split[1].length++;
	assert_int_equal(host.port->ops->transfer(host.port, split, 2, &host.err), -1);
	assert_contains(host.err.message, "too long");
	split[0].lanes = 4;
	assert_int_equal(host.port->ops->transfer(host.port, split, 1, &host.err), -1);
	assert_int_equal(host_status(&host, "bytes"), 4096 + 4 + 3968);

	host.settings.speed_hz = 50000001;
	host_send(&host, zeros, 1);
	host_expect_breach(&host, "clock of 50000001 Hz");
	host_close(&host);
}

static int read_byte(struct host *host, uint32_t speed_hz)
{
	uint8_t byte;
	struct port_transfer transfer = {
		.rx = &byte, .length = 1, .speed_hz = speed_hz, .lanes = 1
	};

	assert_int_equal(host->port->ops->transfer(host->port, &transfer, 1, &host->err), 0);
	return byte;
}

static void temperature_is_read_on_the_data_pin(void **state G_GNUC_UNUSED)
{
	struct host host = { .settings = bench_settings(&ssd1681_red) };

	host.settings.half_duplex = true;
	host.settings.sim.temperature = -7;
	host_open(&host);
	for (int internal = 0; internal <= 1; internal++) {
		host_command(&host, BYTES(0x18, internal ? 0x80 : 0x48));
		host_command(&host, BYTES(0x22, 0xb1));
		host_command(&host, BYTES(0x20));
		host_sleep(&host, 10);
		host_command(&host, BYTES(0x1b));
		assert_int_equal(read_byte(&host, 2500000), internal ? 0xf9 : 0x7f);
	}
	host_expect_breach(&host, NULL);
	assert_int_equal(read_byte(&host, 4000000), 0);
	host_expect_breach(&host, "limit of 2500000 Hz");
	host_close(&host);

	host.settings.model = (struct model *)&uc8151_152;
	host_open(&host);
	host_command(&host, BYTES(0x40));
	read_byte(&host, 4000000);
	host_expect_breach(&host, "nothing to say");
	host_sleep(&host, 10);
	host_command(&host, BYTES(0x40));
	host_sleep(&host, 10);
	assert_int_equal(read_byte(&host, 4000000), 0xf9);
	host.settings.half_duplex = false;
	read_byte(&host, 4000000);
	host_expect_breach(&host, "cannot be read");
	host_close(&host);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(nine_bit_words_and_their_padding),
		cmocka_unit_test(a_gpio_chip_select_frames_the_words),
		cmocka_unit_test(qspi_on_one_lane_and_on_four),
		cmocka_unit_test(misframed_qspi),
		cmocka_unit_test(the_8080_bus),
		cmocka_unit_test(the_6800_bus),
		cmocka_unit_test(messages_obey_the_kernels_limit),
		cmocka_unit_test(temperature_is_read_on_the_data_pin),
	};

	return cmocka_run_group_tests(tests, bench_make_folder, bench_remove_folder);
}
