/* SPDX-License-Identifier: MIT */
/*
 * clock [PANEL] keeps the time in the top right corner, over whatever else the panel shows. Its
 * layer is tied to the connection, so however the program ends, what was beneath comes back.
 */
#include <epdclient.h>
#include <stdio.h>
#include <time.h>

#define LAYER "clock"

static int run_and_free(struct epd_request *request)
{
	int r = epd_request_run(request);

	epd_request_free(request);
	return r;
}

static int make_layer(struct epd_client *client, int x, int w, int h)
{
	struct epd_request *layer = epd_request_new_layer_set(client, LAYER);

	epd_layer_set_position(layer, x, 0);
	epd_layer_set_size(layer, w, h);
	epd_layer_set_tied(layer, true);
	epd_request_set_refresh(layer, EPD_REFRESH_NONE);
	return run_and_free(layer);
}

static int draw_time(struct epd_client *client, time_t now, int w, int h)
{
	struct epd_request *drawing = epd_request_new_draw(client);
	char digits[sizeof("23:59")];

	strftime(digits, sizeof(digits), "%H:%M", localtime(&now));
	epd_request_set_layer(drawing, LAYER);
	epd_op_set_color(epd_draw_clear(drawing), "ink");

	struct epd_op *text = epd_draw_text(drawing, w / 2, h / 2, digits);
	epd_op_set_anchor(text, EPD_ANCHOR_CENTER);
	epd_op_set_font_size(text, h * 7 / 10);
	epd_op_set_weight(text, EPD_WEIGHT_BOLD);
	epd_op_set_color(text, "paper");
	return run_and_free(drawing);
}

/* Returns only on failure. */
static void keep_time(struct epd_client *client)
{
	const struct epd_record *panel = epd_client_describe_panel(client);
	int width = (int)epd_record_get_int(panel, "width");
	int w = width < 200 ? 56 : width * 7 / 25, h = w * 2 / 5;

	if (!panel || make_layer(client, width - w, w, h) < 0)
		return;
	/* Drawing the same again refreshes nothing, so waking early does no harm. */
	while (draw_time(client, time(NULL), w, h) == 0 &&
	       epd_client_wait(client, (int)(60 - time(NULL) % 60) * 1000) == 0)
		;
}

int main(int argc, char **argv)
{
	struct epd_client *client = epd_client_new(NULL);

	if (epd_client_set_panel(client, argc > 1 ? argv[1] : NULL) == 0)
		keep_time(client);
	fprintf(stderr, "clock: %s\n", epd_client_get_error_message(client));
	epd_client_free(client);
	return 1;
}
