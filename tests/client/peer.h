/* SPDX-License-Identifier: MIT */
/* A socket that stands where the daemon would, and says what a test tells it to. */
#pragma once

#include "tests/client/checks.h"

#define REPLY(id, result) "{\"jsonrpc\":\"2.0\",\"id\":" #id ",\"result\":" result "}\n"
#define NOTIFICATION(method, params)                                                               \
	"{\"jsonrpc\":\"2.0\",\"method\":\"" method "\",\"params\":{" params "}}\n"

struct peer {
	char folder[32], path[48];
	int listener, fd;
	struct epd_client *client;
	char heard[4096];
};

/* cmocka's setup and teardown: a peer with a client that is connected to it. */
int peer_setup(void **state);
int peer_teardown(void **state);
#define peer_test(function) cmocka_unit_test_setup_teardown(function, peer_setup, peer_teardown)

void peer_accept(struct peer *peer);
void peer_hang_up(struct peer *peer);
void peer_say(struct peer *peer, const char *text);

/* What has arrived, up to the size of `heard`; waits for it if there is nothing. */
const char *peer_hear(struct peer *peer);
