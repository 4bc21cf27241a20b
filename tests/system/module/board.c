/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The header of a Raspberry Pi 4, for the kernel's own drivers. Load it in a guest only. */
#include <linux/module.h>
#include <linux/platform_device.h>

#include "board.h"

/* Without an exit function it cannot be unloaded. */
static int __init board_init(void)
{
	struct platform_device *board =
		platform_device_register_simple(WIRE_DEVICE, PLATFORM_DEVID_NONE, NULL, 0);
	int status;

	if (IS_ERR(board))
		return PTR_ERR(board);
	status = gpio_add(&board->dev) ?: spi_add(&board->dev) ?: extras_add(&board->dev) ?: relay_add();
	if (status)
		panic("cannot make the test board: error %d", status);
	return 0;
}
module_init(board_init);

MODULE_DESCRIPTION("A board for the system tests of epdd");
MODULE_LICENSE("Dual MIT/GPL");
