/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A GPIO chip with interrupts of its own, since Debian's kernels lack irq_sim. */
#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include <linux/module.h>

#include "board.h"

static struct gpio_chip chip;
static unsigned long outputs, driven, sensed, unmasked; /* a bit for each line */
static unsigned int edges[WIRE_LINES];

void gpio_set_inputs(u32 levels)
{
	unsigned long changed = (xchg(&sensed, levels) ^ levels) & unmasked;
	unsigned int line;

	for_each_set_bit(line, &changed,
			 WIRE_LINES) if (edges[line] & (levels & BIT(line) ? IRQ_TYPE_EDGE_RISING
									   : IRQ_TYPE_EDGE_FALLING))
		generic_handle_domain_irq_safe(chip.irq.domain, line);
}

static int get_level(struct gpio_chip *unused, unsigned int line)
{
	if (test_bit(line, &outputs))
		return test_bit(line, &driven);
	relay_send((struct wire_event){ .type = WIRE_LOOK, .line = line }, NULL);
	return test_bit(line, &sensed);
}

static void set_level(struct gpio_chip *unused, unsigned int line, int level)
{
	assign_bit(line, &driven, level);
	relay_send((struct wire_event){ .type = WIRE_DRIVE, .line = line, .level = !!level }, NULL);
}

static int make_input(struct gpio_chip *unused, unsigned int line)
{
	clear_bit(line, &outputs);
	return 0;
}

static int make_output(struct gpio_chip *unused, unsigned int line, int level)
{
	set_bit(line, &outputs);
	set_level(&chip, line, level);
	return 0;
}

static int get_direction(struct gpio_chip *unused, unsigned int line)
{
	return test_bit(line, &outputs) ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static void mask(struct irq_data *irq)
{
	clear_bit(irq->hwirq, &unmasked);
	gpiochip_disable_irq(&chip, irq->hwirq);
}

static void unmask(struct irq_data *irq)
{
	gpiochip_enable_irq(&chip, irq->hwirq);
	set_bit(irq->hwirq, &unmasked);
}

static int set_edges(struct irq_data *irq, unsigned int type)
{
	edges[irq->hwirq] = type;
	return 0;
}

int gpio_add(struct device *board)
{
	static const struct irq_chip interrupts = {
		.name = WIRE_DEVICE,
		.irq_mask = mask,
		.irq_unmask = unmask,
		.irq_set_type = set_edges,
		.flags = IRQCHIP_IMMUTABLE,
		GPIOCHIP_IRQ_RESOURCE_HELPERS,
	};
	static const char *names[WIRE_LINES];

	for (int line = 0; line < WIRE_LINES; line++)
		names[line] = kasprintf(GFP_KERNEL, "GPIO%d", line);
	chip = (struct gpio_chip){
		.label = "pinctrl-bcm2711", /* so that the wiring presets work as they are */
		.parent = board,
		.owner = THIS_MODULE,
		.base = -1,
		.ngpio = WIRE_LINES,
		.names = names,
		.can_sleep = true,
		.get = get_level,
		.set = set_level,
		.direction_input = make_input,
		.direction_output = make_output,
		.get_direction = get_direction,
		.irq = { .handler = handle_simple_irq, .default_type = IRQ_TYPE_NONE },
	};
	gpio_irq_chip_set_chip(&chip.irq, &interrupts);
	return gpiochip_add_data(&chip, NULL);
}
