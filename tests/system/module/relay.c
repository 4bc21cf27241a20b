/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Hands one event at a time to the bench. */
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/poll.h>

#include "board.h"

static DEFINE_MUTEX(turn);
static DECLARE_WAIT_QUEUE_HEAD(changed);
static bool attached, pending;
static struct {
	struct wire_event event;
	u8 bytes[WIRE_MAX_BYTES];
} message;

void relay_send(struct wire_event event, const void *bytes)
{
	mutex_lock(&turn);
	if (READ_ONCE(attached)) {
		message.event = event;
		if (bytes)
			memcpy(message.bytes, bytes, event.length);
		smp_store_release(&pending, true);
		wake_up(&changed);
		wait_event(changed, !READ_ONCE(pending) || !READ_ONCE(attached));
		WRITE_ONCE(pending, false);
	}
	mutex_unlock(&turn);
}

static ssize_t relay_read(struct file *file, char __user *buffer, size_t size, loff_t *offset)
{
	size_t length;

	if (wait_event_interruptible(changed, smp_load_acquire(&pending)))
		return -ERESTARTSYS;
	length = sizeof(message.event) + message.event.length;
	if (size < length || length > sizeof(message))
		return -EINVAL;
	return copy_to_user(buffer, &message, length) ? -EFAULT : length;
}

static ssize_t relay_write(struct file *file, const char __user *buffer, size_t size,
			   loff_t *offset)
{
	struct wire_inputs inputs;

	if (size != sizeof(inputs) || copy_from_user(&inputs, buffer, size))
		return -EINVAL;
	gpio_set_inputs(inputs.levels);
	if (inputs.is_answer) {
		WRITE_ONCE(pending, false);
		wake_up(&changed);
	}
	return size;
}

static __poll_t relay_poll(struct file *file, poll_table *table)
{
	poll_wait(file, &changed, table);
	return READ_ONCE(pending) ? EPOLLIN : 0;
}

static int relay_open(struct inode *node, struct file *file)
{
	return xchg(&attached, true) ? -EBUSY : 0;
}

static int relay_release(struct inode *node, struct file *file)
{
	WRITE_ONCE(attached, false);
	wake_up(&changed);
	return 0;
}

int relay_add(void)
{
	static const struct file_operations operations = {
		.owner = THIS_MODULE,
		.open = relay_open,
		.release = relay_release,
		.read = relay_read,
		.write = relay_write,
		.poll = relay_poll,
	};
	static struct miscdevice device = {
		.minor = MISC_DYNAMIC_MINOR,
		.name = WIRE_DEVICE,
		.fops = &operations,
	};

	return misc_register(&device);
}
