/* SPDX-License-Identifier: MIT */
/* The library in the caller's own loop. */
#include <poll.h>

#include "tests/client/peer.h"

#define PATIENCE_MS 20000
#define TOUCH NOTIFICATION("event", "\"type\":\"touch\",\"x\":7")

struct events {
	int count[EPD_EVENT_OVERFLOW + 1];
	int64_t dropped;
};

static void count_event(struct epd_client *client, enum epd_event type,
			const struct epd_record *event, void *data)
{
	struct events *events = data;

	(void)client;
	events->count[type]++;
	events->dropped += epd_record_get_int(event, "dropped");
}

static bool has_work(struct epd_client *client, int milliseconds)
{
	return poll(&(struct pollfd){ epd_client_get_fd(client), POLLIN, 0 }, 1, milliseconds) == 1;
}

static int turn(struct epd_client *client)
{
	assert_true(has_work(client, PATIENCE_MS));
	return epd_client_dispatch(client);
}

static void replies_may_come_in_pieces_and_out_of_order(void **state)
{
	struct peer *peer = *state;
	struct epd_request *first = epd_request_new_refresh(peer->client);
	struct epd_request *second = epd_request_new_status(peer->client);
	struct outcome outcomes[2] = { 0 };

	assert_done(peer->client, epd_request_send(first, note_outcome, &outcomes[0]));
	assert_done(peer->client, epd_request_send(second, note_outcome, &outcomes[1]));
	assert_fails(peer->client, epd_request_run(first), EPD_ERROR_USAGE, "under way");
	assert_false(has_work(peer->client, 0));

	peer_say(peer, REPLY(2, "{}") "{\"jsonrpc\":\"2.0\",\"id\":1,\"err");
	assert_done(peer->client, turn(peer->client));
	assert_true(outcomes[0].calls == 0 && outcomes[1].calls == 1 && outcomes[1].status == 0);

	peer_say(peer, "or\":{\"code\":10,\"message\":\"stuck\"}}\n");
	assert_done(peer->client, turn(peer->client));
	assert_fails(peer->client, outcomes[0].status, EPD_ERROR_BUSY_LINE, "stuck");
	assert_false(has_work(peer->client, 0));
	epd_request_free(first);
	epd_request_free(second);
}

static void a_long_request_goes_out_piecemeal(void **state)
{
	static char text[2000000];
	struct peer *peer = *state;
	struct epd_request *request = epd_request_new_draw(peer->client);
	size_t heard = 0;

	memset(text, 'a', sizeof(text) - 1);
	epd_draw_text(request, 0, 0, text);
	assert_done(peer->client, epd_request_send(request, NULL, NULL));
	epd_request_free(request);
	do {
		heard += strlen(peer_hear(peer));
		if (has_work(peer->client, 0))
			assert_done(peer->client, epd_client_dispatch(peer->client));
	} while (!strchr(peer->heard, '\n'));
	assert_in_range(heard, sizeof(text), sizeof(text) + 200);
	assert_false(has_work(peer->client, 0));
}

static void a_timeout_wakes_the_loop(void **state)
{
	struct peer *peer = *state;
	struct epd_request *request = epd_request_new_hello(peer->client);
	struct outcome outcome = { 0 };

	epd_client_set_timeout(peer->client, 5);
	assert_done(peer->client, epd_request_send(request, note_outcome, &outcome));
	assert_done(peer->client, turn(peer->client));
	assert_fails(peer->client, outcome.status, EPD_ERROR_TIMEOUT, "hello");

	peer_say(peer, REPLY(1, "{}"));
	assert_done(peer->client, turn(peer->client));
	assert_int_equal(outcome.calls, 1);
	epd_request_free(request);
}

static void what_a_blocking_call_reads_waits_for_dispatch(void **state)
{
	struct peer *peer = *state;
	struct epd_request *request = epd_request_new_hello(peer->client);
	struct outcome outcome = { 0 };
	struct events events = { 0 };

	epd_client_set_event_handler(peer->client, count_event, &events);
	assert_done(peer->client, epd_request_send(request, note_outcome, &outcome));
	peer_say(peer,
		 TOUCH REPLY(1, "{}") REPLY(2, "{}") NOTIFICATION("event", "\"type\":\"new\""));
	assert_done(peer->client, run_and_free(epd_request_new_hello(peer->client)));
	assert_int_equal(events.count[EPD_EVENT_TOUCH] + outcome.calls, 0);

	assert_done(peer->client, turn(peer->client));
	assert_int_equal(events.count[EPD_EVENT_TOUCH], 1);
	assert_int_equal(events.count[EPD_EVENT_OTHER], 1);
	assert_int_equal(outcome.calls, 1);
	assert_false(has_work(peer->client, 0));
	epd_request_free(request);
}

static void undispatched_events_are_bounded_and_counted(void **state)
{
	enum {
		SENT = 1100
	};
	static char burst[SENT * sizeof(TOUCH)];
	struct peer *peer = *state;
	struct events events = { 0 };

	for (size_t i = 0; i < SENT; i++)
		memcpy(burst + i * strlen(TOUCH), TOUCH, sizeof(TOUCH));
	epd_client_set_event_handler(peer->client, count_event, &events);
	peer_say(peer, burst);
	peer_say(peer, REPLY(1, "{}"));
	assert_done(peer->client, run_and_free(epd_request_new_hello(peer->client)));
	assert_done(peer->client, turn(peer->client));
	assert_int_equal(events.count[EPD_EVENT_OVERFLOW], 1);
	assert_int_equal(events.count[EPD_EVENT_TOUCH] + events.dropped, SENT);
}

static void one_descriptor_serves_across_connections(void **state)
{
	struct peer *peer = *state;
	struct epd_request *request = epd_request_new_hello(peer->client);
	struct outcome outcome = { 0 };
	int fd = epd_client_get_fd(peer->client);

	assert_done(peer->client, epd_request_send(request, note_outcome, &outcome));
	peer_hang_up(peer);
	assert_fails(peer->client, turn(peer->client), EPD_ERROR_DISCONNECTED, "closed");
	assert_true(outcome.calls == 1 && outcome.status == -1);
	assert_false(has_work(peer->client, 0));

	assert_done(peer->client, epd_request_send(request, note_outcome, &outcome));
	peer_accept(peer);
	peer_say(peer, REPLY(2, "{}"));
	assert_done(peer->client, turn(peer->client));
	assert_true(outcome.calls == 2 && outcome.status == 0);
	assert_int_equal(epd_client_get_fd(peer->client), fd);
	epd_request_free(request);
}

static void a_restart_between_requests_goes_unnoticed(void **state)
{
	struct peer *peer = *state;
	struct epd_request *request = epd_request_new_hello(peer->client);
	struct outcome outcome = { 0 };

	peer_say(peer, REPLY(1, "{}"));
	assert_done(peer->client, epd_request_run(request));
	peer_hang_up(peer);

	assert_done(peer->client, epd_request_send(request, note_outcome, &outcome));
	peer_accept(peer);
	assert_contains(peer_hear(peer), "\"id\":2");
	peer_say(peer, REPLY(2, "{}"));
	assert_done(peer->client, epd_client_wait(peer->client, PATIENCE_MS));
	assert_true(outcome.calls == 1 && outcome.status == 0);
	epd_request_free(request);
}

static void block_and_free_all(struct epd_request *request, int status, void *data)
{
	struct peer *peer = data;

	assert_int_equal(status, 0);
	peer_say(peer, REPLY(2, "{}"));
	assert_done(peer->client, run_and_free(request));
	epd_client_free(peer->client);
	peer->client = NULL;
}

static void a_handler_may_block_and_free(void **state)
{
	struct peer *peer = *state;
	struct events events = { 0 };

	epd_client_set_event_handler(peer->client, count_event, &events);
	assert_done(peer->client, epd_request_send(epd_request_new_hello(peer->client),
						   block_and_free_all, peer));
	peer_say(peer, REPLY(1, "{}") TOUCH);
	assert_int_equal(turn(peer->client), 0);
	assert_null(peer->client);
	assert_int_equal(events.count[EPD_EVENT_TOUCH], 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		peer_test(replies_may_come_in_pieces_and_out_of_order),
		peer_test(a_long_request_goes_out_piecemeal),
		peer_test(a_timeout_wakes_the_loop),
		peer_test(what_a_blocking_call_reads_waits_for_dispatch),
		peer_test(undispatched_events_are_bounded_and_counted),
		peer_test(one_descriptor_serves_across_connections),
		peer_test(a_restart_between_requests_goes_unnoticed),
		peer_test(a_handler_may_block_and_free),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
