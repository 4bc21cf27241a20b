/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* An LED, a PWM chip and a thermometer. The tests read their values back from sysfs. */
#include <linux/hwmon.h>
#include <linux/leds.h>
#include <linux/module.h>
#include <linux/pwm.h>
#include <linux/version.h>

#include "board.h"

#define PWM_CHANNELS 2

static int millicelsius = 21500;
module_param(millicelsius, int, 0644);

static void set_brightness(struct led_classdev *led, enum led_brightness brightness)
{
}

static int apply_pwm(struct pwm_chip *chip, struct pwm_device *pwm, const struct pwm_state *state)
{
	return 0;
}

static int add_pwm(struct device *board)
{
	static const struct pwm_ops ops = { .apply = apply_pwm };
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 9, 0)
	struct pwm_chip *chip = pwmchip_alloc(board, PWM_CHANNELS, 0);

	if (IS_ERR(chip))
		return PTR_ERR(chip);
#else
	static struct pwm_chip only = { .npwm = PWM_CHANNELS };
	struct pwm_chip *chip = &only;

	chip->dev = board;
#endif
	chip->ops = &ops;
	return pwmchip_add(chip);
}

static ssize_t temp1_input_show(struct device *device, struct device_attribute *attribute,
				char *text)
{
	return sysfs_emit(text, "%d\n", millicelsius);
}

static DEVICE_ATTR_RO(temp1_input);
static struct attribute *thermometer_attrs[] = { &dev_attr_temp1_input.attr, NULL };
ATTRIBUTE_GROUPS(thermometer);

int extras_add(struct device *board)
{
	static struct led_classdev led = {
		.name = "lamp",
		.max_brightness = LED_FULL,
		.brightness_set = set_brightness,
	};
	struct device *thermometer =
		hwmon_device_register_with_groups(board, "board", NULL, thermometer_groups);

	return PTR_ERR_OR_ZERO(thermometer) ?: led_classdev_register(board, &led) ?: add_pwm(board);
}
