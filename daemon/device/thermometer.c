/* SPDX-License-Identifier: MIT */
#include "device/thermometer.h"

#include "config/keys.h"
#include "device/sysfs.h"

#define MILLIDEGREES_MIN (-273150)
#define MILLIDEGREES_MAX 1000000

int thermometer_read(const char *path, double *ret_celsius, struct error *err)
{
	g_autofree char *text = sysfs_read(path, NULL, err);
	int millidegrees = 0;

	if (!text)
		return error_set(err, ERROR_TEMPERATURE, "no temperature: %s", err->message);
	if (key_parse_int(text, MILLIDEGREES_MIN, MILLIDEGREES_MAX, &millidegrees, err) < 0)
		return error_set(
			err, ERROR_TEMPERATURE,
			"%s holds \"%.20s\", which is not a count of thousandths of a degree; "
			"name a file such as /sys/class/hwmon/hwmon0/temp1_input",
			path, text);
	*ret_celsius = millidegrees / 1000.0;
	return 0;
}
