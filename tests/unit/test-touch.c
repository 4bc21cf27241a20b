/* SPDX-License-Identifier: MIT */
/* Touch, through the real libevdev. A FIFO carries the events, and ioctl() below describes it. */
#include "scratch.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "device/touch.h"

/* Last, since its KEY_ macros would spoil config/keys.h. */
#include <linux/input.h>

#define NODE "input/event0"
#define SLOTS 2

/* What the kernel would know of the device. */
static struct {
	bool multi_touch, has_button;
	int32_t slots[ABS_CNT][SLOTS];
} screen;

static struct model model = { .width = 400, .height = 500 };
static struct panel_settings settings;
static sd_event *loop;
static struct touch *touch;
static GString *seen;
static int writer;

static void set_bit(void *bits, unsigned bit)
{
	((unsigned long *)bits)[bit / LONG_BIT] |= 1UL << bit % LONG_BIT;
}

static void describe_codes(unsigned type, void *bits)
{
	static const unsigned axes[] = {
		ABS_X, ABS_Y, ABS_MT_SLOT, ABS_MT_TRACKING_ID, ABS_MT_POSITION_X, ABS_MT_POSITION_Y
	};

	if (type == 0) {
		set_bit(bits, EV_KEY);
		set_bit(bits, EV_ABS);
	}
	if (type == EV_KEY && screen.has_button)
		set_bit(bits, BTN_TOUCH);
	for (size_t i = 0; type == EV_ABS && i < (screen.multi_touch ? G_N_ELEMENTS(axes) : 2); i++)
		set_bit(bits, axes[i]);
}

static struct input_absinfo describe_axis(unsigned axis)
{
	if (axis == ABS_X || axis == ABS_Y)
		return (struct input_absinfo){ .minimum = 100, .maximum = 4099 };
	return (struct input_absinfo){ .maximum = axis == ABS_MT_SLOT ? SLOTS - 1 : 999 };
}

int ioctl(int fd, unsigned long request, ...)
{
	unsigned number = _IOC_NR(request);
	va_list args;

	va_start(args, request);
	int32_t *reply = va_arg(args, int32_t *);
	va_end(args);

	if (_IOC_TYPE(request) != 'E')
		return (int)syscall(SYS_ioctl, fd, request, reply);
	if (number == _IOC_NR(EVIOCGMTSLOTS(0))) {
		memcpy(reply + 1, screen.slots[reply[0]], sizeof(*screen.slots));
		return 0;
	}
	memset(reply, 0, _IOC_SIZE(request));
	if (number >= _IOC_NR(EVIOCGABS(0)))
		*(struct input_absinfo *)reply = describe_axis(number - _IOC_NR(EVIOCGABS(0)));
	else if (number >= _IOC_NR(EVIOCGBIT(0, 0)))
		describe_codes(number - _IOC_NR(EVIOCGBIT(0, 0)), reply);
	return 0;
}

static void on_touch(const struct touch_event *event, void *data G_GNUC_UNUSED)
{
	g_string_append_printf(seen, "%s %d %d,%d;", event->action, event->finger, event->x,
			       event->y);
}

static void settle(void)
{
	for (int turns = 0; sd_event_run(loop, 0) > 0; turns++)
		assert_true(turns < 100);
}

static void plug_in(void)
{
	assert_int_equal(g_mkdir_with_parents("input", 0755), 0);
	assert_int_equal(mkfifo(NODE, 0600), 0);
	writer = open(NODE, O_RDWR);
}

static void start(void)
{
	touch = touch_new(loop, &settings, on_touch, NULL);
}

static void emit(int type, int code, int value)
{
	const struct input_event event = { .type = type, .code = code, .value = value };

	assert_int_equal(write(writer, &event, sizeof(event)), sizeof(event));
}

static void put_finger(int slot, int contact, int x, int y)
{
	emit(EV_ABS, ABS_MT_SLOT, slot);
	emit(EV_ABS, ABS_MT_TRACKING_ID, contact);
	emit(EV_ABS, ABS_MT_POSITION_X, x);
	emit(EV_ABS, ABS_MT_POSITION_Y, y);
}

#define assert_seen(expected)                                                                      \
	do {                                                                                       \
		settle();                                                                          \
		assert_string_equal(seen->str, expected);                                          \
		g_string_truncate(seen, 0);                                                        \
	} while (0)

#define assert_report_gives(expected)                                                              \
	do {                                                                                       \
		emit(EV_SYN, SYN_REPORT, 0);                                                       \
		assert_seen(expected);                                                             \
	} while (0)

static int set_up(void **state)
{
	memset(&screen, 0, sizeof(screen));
	screen.multi_touch = screen.has_button = true;
	screen.slots[ABS_MT_TRACKING_ID][0] = screen.slots[ABS_MT_TRACKING_ID][1] = -1;
	settings = (struct panel_settings){ .model = &model, .touch.device = (char *)NODE };
	seen = g_string_new(NULL);
	return sd_event_new(&loop) < 0 ? -1 : scratch_enter(state);
}

static int tear_down(void **state)
{
	g_clear_pointer(&touch, touch_free);
	sd_event_unref(loop);
	g_string_free(seen, TRUE);
	close(writer);
	return scratch_leave(state);
}

static void test_two_fingers_are_followed(void **state G_GNUC_UNUSED)
{
	plug_in();
	start();
	put_finger(0, 1, 0, 0);
	assert_seen("");
	assert_report_gives("down 0 0,0;");
	put_finger(1, 2, 999, 2000);
	assert_report_gives("down 1 399,499;");
	emit(EV_ABS, ABS_MT_POSITION_X, 500);
	assert_report_gives("move 1 200,499;");
	emit(EV_ABS, ABS_MT_POSITION_X, 501);
	assert_report_gives("");
	emit(EV_ABS, ABS_MT_TRACKING_ID, -1);
	assert_report_gives("up 1 200,499;");
}

static void test_a_single_touch_screen_is_scaled(void **state G_GNUC_UNUSED)
{
	screen.multi_touch = false;
	plug_in();
	start();
	emit(EV_ABS, ABS_X, 1100);
	emit(EV_ABS, ABS_Y, 50);
	assert_report_gives("");
	emit(EV_KEY, BTN_TOUCH, 1);
	assert_report_gives("down 0 100,0;");
	emit(EV_KEY, BTN_TOUCH, 0);
	assert_report_gives("up 0 100,0;");
}

static void test_axes_swap_and_then_invert(void **state G_GNUC_UNUSED)
{
	settings.touch.swap_xy = settings.touch.invert_x = true;
	plug_in();
	start();
	put_finger(0, 1, 100, 250);
	assert_report_gives("down 0 299,50;");
	settings.touch.invert_y = true;
	assert_report_gives("move 0 299,449;");
}

static void test_dropped_events_leave_no_finger_stuck(void **state G_GNUC_UNUSED)
{
	plug_in();
	start();
	put_finger(0, 1, 100, 100);
	assert_report_gives("down 0 40,50;");
	screen.slots[ABS_MT_TRACKING_ID][1] = 5;
	screen.slots[ABS_MT_POSITION_X][1] = screen.slots[ABS_MT_POSITION_Y][1] = 500;
	emit(EV_SYN, SYN_DROPPED, 0);
	assert_seen("up 0 40,50;down 1 200,250;");
	put_finger(0, 6, 0, 0);
	assert_report_gives("down 0 0,0;");
}

static void test_a_device_may_come_late_and_go(void **state G_GNUC_UNUSED)
{
	settings.touch.device = (char *)"input/by-path/touch";
	start();
	for (int round = 0; round < 2; round++) {
		plug_in();
		settle();
		assert_int_equal(mkdir("input/by-path", 0755), 0);
		settle();
		assert_int_equal(symlink("../event0", settings.touch.device), 0);
		settle();
		put_finger(0, 1, 500, 500);
		assert_report_gives("down 0 200,250;");

		assert_int_equal(remove(NODE), 0);
		close(writer);
		writer = -1;
		assert_seen("up 0 200,250;");
		assert_int_equal(remove(settings.touch.device) || remove("input/by-path"), 0);
		settle();
	}
}

static void test_a_joystick_is_no_touch_screen(void **state G_GNUC_UNUSED)
{
	struct error err;

	assert_int_equal(touch_check(NODE, &err), -1);
	assert_contains(err.message, "does not exist");
	plug_in();
	assert_int_equal(touch_check(NODE, &err), 0);
	screen.multi_touch = screen.has_button = false;
	assert_int_equal(touch_check(NODE, &err), -1);
	assert_contains(err.message, "is not a touch screen");
}

#define touch_test(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		touch_test(test_two_fingers_are_followed),
		touch_test(test_a_single_touch_screen_is_scaled),
		touch_test(test_axes_swap_and_then_invert),
		touch_test(test_dropped_events_leave_no_finger_stuck),
		touch_test(test_a_device_may_come_late_and_go),
		touch_test(test_a_joystick_is_no_touch_screen),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
