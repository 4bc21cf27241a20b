/* SPDX-License-Identifier: MIT */
#include "port/linux/pin.h"

#include <errno.h>
#include <string.h>

#include "port/linux/explain.h"

static const char *remedy_for_holder(const char *holder)
{
	if (g_str_equal(holder, GPIO_CONSUMER))
		return "another panel or another epdd has it, so stop that or use another line";
	/* The SPI core calls its lines "spi0 CS0". */
	if (g_str_has_prefix(holder, "spi") && strstr(holder, " CS"))
		return "the kernel drives it as a chip select, so leave it out of the settings, or "
		       "free it (Raspberry Pi: dtoverlay=spi0-1cs or spi0-0cs)";
	if (g_str_equal(holder, "sysfs"))
		return "write its number to /sys/class/gpio/unexport, or use another line";
	return "stop that program or overlay, or use another line";
}

int pin_check_free(const struct pin *pin, struct error *err)
{
	const char *holder = pin->facts.holder;

	if (!pin->facts.held)
		return 0;
	if (!*holder)
		return error_set(err, ERROR_NO_DEVICE,
				 "%s is held by the kernel; turn off the interface or overlay that "
				 "uses the pin, or use another line",
				 pin->title);
	return error_set(err, ERROR_NO_DEVICE, "%s is held by \"%s\"; %s", pin->title, holder,
			 remedy_for_holder(holder));
}

int pin_explain_request(const struct pin *pin, int cause, struct error *err)
{
	if (cause == EBUSY)
		return error_set(err, ERROR_NO_DEVICE, "%s is held already; gpioinfo shows by whom",
				 pin->title);
	if (cause == EACCES)
		return explain_open_failure(pin->chip_path, cause, err);
	return error_set(
		err, ERROR_NO_DEVICE,
		"the kernel refuses %s (%s); check that the pin has no other function, and "
		"the kernel's log",
		pin->title, g_strerror(cause));
}

int pin_explain_use(const struct pin *pin, int cause, struct error *err)
{
	if (errno_means_gone(cause))
		return error_set(err, ERROR_NO_DEVICE,
				 "%s has been removed, and with it %s; connect it again",
				 pin->chip_path, pin->title);
	return error_set(err, ERROR_DEVICE, "cannot use %s (%s); see the kernel's log", pin->title,
			 g_strerror(cause));
}
