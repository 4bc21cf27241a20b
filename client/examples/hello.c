/* SPDX-License-Identifier: MIT */
/*
 * Shows a line of text on the first panel.
 *
 *	cc hello.c $(pkg-config --cflags --libs epdclient) -o hello
 */
#include <epdclient.h>
#include <stdio.h>

int main(int argc, char **argv)
{
	struct epd_client *client = epd_client_new(NULL);
	struct epd_request *drawing = epd_request_new_draw(client);

	epd_draw_clear(drawing);
	epd_op_set_font_size(epd_draw_text(drawing, 8, 8, argc > 1 ? argv[1] : "Hello"), 24);

	int r = epd_request_run(drawing);
	if (r < 0)
		fprintf(stderr, "hello: %s\n", epd_client_get_error_message(client));
	epd_request_free(drawing);
	epd_client_free(client);
	return r < 0;
}
