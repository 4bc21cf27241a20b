/* SPDX-License-Identifier: MIT */
#include "sim-host.h"

#include "base/cjson.h"
#include "base/clock.h"
#include "unit.h"

void host_open(struct host *host)
{
	host->sim = sim_new(&host->settings);
	host->port = sim_open_port(host->sim, &host->err);
	assert_non_null(host->port);
}

void host_close(struct host *host)
{
	if (host->port)
		host->port->ops->close(host->port);
	sim_free(host->sim);
}

void host_set(struct host *host, enum line line, bool level)
{
	assert_int_equal(host->port->ops->set_lines(host->port, LINE_BIT(line),
						    level ? LINE_BIT(line) : 0, &host->err),
			 0);
}

void host_sleep(struct host *host, uint64_t msec)
{
	host->port->ops->sleep(host->port, msec * USEC_PER_MSEC);
}

void host_reset(struct host *host)
{
	host_set(host, LINE_RESET, false);
	host_sleep(host, 2);
	host_set(host, LINE_RESET, true);
	host_sleep(host, 120);
}

int host_wait_busy(struct host *host, bool level, uint64_t msec)
{
	return host->port->ops->wait_level(host->port, LINE_BUSY, level, msec * USEC_PER_MSEC,
					   &host->err);
}

int host_send(struct host *host, const uint8_t *bytes, size_t count)
{
	struct port_transfer transfer = {
		.tx = bytes, .length = count, .speed_hz = host->settings.speed_hz, .lanes = 1
	};

	return host->port->ops->transfer(host->port, &transfer, 1, &host->err);
}

void host_command(struct host *host, const uint8_t *bytes, size_t count)
{
	host_set(host, LINE_DC, false);
	assert_int_equal(host_send(host, bytes, 1), 0);
	if (count == 1)
		return;
	host_set(host, LINE_DC, true);
	assert_int_equal(host_send(host, bytes + 1, count - 1), 0);
}

double host_status(struct host *host, const char *name)
{
	g_autoptr(cJSON) status = sim_describe(host->sim);
	const cJSON *value = cJSON_GetObjectItemCaseSensitive(status, name);

	assert_true(cJSON_IsBool(value) || cJSON_IsNumber(value));
	return cJSON_IsBool(value) ? cJSON_IsTrue(value) : cJSON_GetNumberValue(value);
}

void host_expect_breach(struct host *host, const char *words)
{
	g_autoptr(cJSON) status = sim_describe(host->sim);
	const char *last = cJSON_GetStringValue(cJSON_GetObjectItem(status, "last_breach"));

	if (words)
		assert_contains(last ? last : "", words);
	else if (last)
		fail_msg("breach: %s", last);
}

uint32_t host_pixel(struct host *host, int x, int y)
{
	sim_write_glass(host->sim);
	return bench_pixel(host->settings.sim.output, host->settings.model, x, y);
}
