/* SPDX-License-Identifier: MIT */
#include "tests/client/peer.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "proto/socket-path.h"

int peer_setup(void **state)
{
	static struct peer peer;
	struct sockaddr_un address;

	peer = (struct peer){ .folder = "/tmp/epdd-XXXXXX", .fd = -1 };
	assert_non_null(mkdtemp(peer.folder));
	snprintf(peer.path, sizeof(peer.path), "%s/s", peer.folder);
	assert_true(socket_address(peer.path, &address));
	peer.listener = socket(AF_UNIX, SOCK_STREAM, 0);
	assert_int_equal(bind(peer.listener, (struct sockaddr *)&address, sizeof(address)), 0);
	assert_int_equal(listen(peer.listener, 4), 0);
	peer.client = epd_client_new(peer.path);
	assert_done(peer.client, epd_client_connect(peer.client));
	peer_accept(&peer);
	*state = &peer;
	return 0;
}

int peer_teardown(void **state)
{
	struct peer *peer = *state;

	epd_client_free(peer->client);
	peer_hang_up(peer);
	close(peer->listener);
	unlink(peer->path);
	return rmdir(peer->folder);
}

void peer_accept(struct peer *peer)
{
	peer_hang_up(peer);
	peer->fd = accept(peer->listener, NULL, NULL);
	assert_true(peer->fd >= 0);
}

void peer_hang_up(struct peer *peer)
{
	if (peer->fd >= 0)
		close(peer->fd);
	peer->fd = -1;
}

void peer_say(struct peer *peer, const char *text)
{
	assert_int_equal(write(peer->fd, text, strlen(text)), strlen(text));
}

const char *peer_hear(struct peer *peer)
{
	ssize_t got = read(peer->fd, peer->heard, sizeof(peer->heard) - 1);

	assert_true(got > 0);
	peer->heard[got] = '\0';
	return peer->heard;
}
