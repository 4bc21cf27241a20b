/* SPDX-License-Identifier: MIT */
/* The care rules, at their real durations. */
#include "unit.h"

#include "base/clock.h"
#include "panel/policy.h"

#define SECONDS(n) ((n)*USEC_PER_SEC)
#define HOURS(n) SECONDS(3600 * (n))

static void count_refreshes(const struct policy *policy, int count, uint64_t at)
{
	for (int i = 0; i < count; i++) {
		assert_true(policy_held_until(policy) <= at);
		policy_count_refresh(policy, REFRESH_FULL, at);
	}
}

static void rest_earns_the_burst_back(void **state G_GNUC_UNUSED)
{
	struct care care = { .min_interval = SECONDS(150), .burst = 5 };
	struct history history = { 0 };
	struct policy policy = { .care = &care, .history = &history };

	count_refreshes(&policy, 5, SECONDS(10));
	assert_int_equal(policy_held_until(&policy), SECONDS(160));
	count_refreshes(&policy, 1, SECONDS(160));
	assert_int_equal(policy_held_until(&policy), SECONDS(310));

	count_refreshes(&policy, 3, SECONDS(160 + 3 * 150));
	assert_int_equal(policy_held_until(&policy), SECONDS(160 + 4 * 150));
	count_refreshes(&policy, 5, HOURS(99));
	assert_int_equal(policy_held_until(&policy), HOURS(99) + SECONDS(150));
}

static void forced_refreshes_run_up_no_debt(void **state G_GNUC_UNUSED)
{
	struct care care = { .min_interval = SECONDS(150), .burst = 2 };
	struct history history = { 0 };
	struct policy policy = { .care = &care, .history = &history };

	for (int i = 0; i < 50; i++)
		policy_count_refresh(&policy, REFRESH_FULL, SECONDS(1));
	count_refreshes(&policy, 2, SECONDS(301));
}

static void paper_is_refreshed_daily_but_not_at_start(void **state G_GNUC_UNUSED)
{
	struct care care = { .refresh_every = HOURS(24) };
	struct history history = { .last_refresh = (int64_t)HOURS(1) };
	struct policy policy = { .care = &care, .history = &history };
	struct idleness idle = { .has_picture = true, .last_full = SECONDS(20) };

	assert_int_equal(policy_chore_due(&policy, &idle, CHORE_REPEAT), HOURS(25));
	history.last_refresh = -(int64_t)HOURS(100);
	assert_int_equal(policy_chore_due(&policy, &idle, CHORE_REPEAT), SECONDS(620));
	idle.has_picture = false;
	assert_int_equal(policy_chore_due(&policy, &idle, CHORE_REPEAT), USEC_NEVER);
}

static void a_dark_panel_has_no_chores(void **state G_GNUC_UNUSED)
{
	struct care care = {
		.refresh_every = 1, .dim_after = 2, .blank_after = 3, .shift_every = 4
	};
	struct history history = { 0 };
	struct policy policy = { .care = &care, .history = &history, .lit = true };
	struct idleness idle = { .has_picture = true };

	for (enum chore chore = 0; chore < CHORE_COUNT; chore++) {
		idle.awake = true;
		assert_in_range(policy_chore_due(&policy, &idle, chore), 1, 4);
		idle.awake = false;
		assert_int_equal(policy_chore_due(&policy, &idle, chore), USEC_NEVER);
	}
}

static void greys_are_followed_by_a_full_refresh(void **state G_GNUC_UNUSED)
{
	struct care care = { .full_every = 5 };
	struct history history = { 0 };
	struct policy policy = { &care, &history, .can_partial = true, .can_fast = true };
	struct change to_grey = { .glass_known = true, .any = true, .has_grey = true };
	struct change from_grey = { .glass_known = true, .any = true, .had_grey = true };

	for (enum refresh asked = REFRESH_AUTO; asked <= REFRESH_FULL; asked++) {
		assert_int_equal(policy_choose(&policy, asked, to_grey).kind, REFRESH_GREY);
		assert_int_equal(policy_choose(&policy, asked, from_grey).kind, REFRESH_FULL);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(rest_earns_the_burst_back),
		cmocka_unit_test(forced_refreshes_run_up_no_debt),
		cmocka_unit_test(paper_is_refreshed_daily_but_not_at_start),
		cmocka_unit_test(a_dark_panel_has_no_chores),
		cmocka_unit_test(greys_are_followed_by_a_full_refresh),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
