/* SPDX-License-Identifier: MIT */
/*
 * animation [PANEL [FRAMES]] bounces a ball through a shared buffer, as fast as the panel takes
 * frames. It is meant for an LCD or an AMOLED.
 */
#include <epdclient.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define USUAL_FRAMES 600
#define BALL_COLOR 0xffffc000

struct scene {
	struct epd_buffer *buffer;
	int width, height, ball_size;
};

/* Goes from 0 up to `range` and back. */
static int bounce(int travelled, int range)
{
	return range - abs(travelled % (2 * range) - range);
}

static void paint(const struct scene *scene, int frame)
{
	char *pixels = epd_buffer_get_pixels(scene->buffer);
	int stride = epd_buffer_get_stride(scene->buffer);
	int size = scene->ball_size, radius = size / 2;
	int left = bounce(3 * frame, scene->width - size),
	    top = bounce(2 * frame, scene->height - size);

	memset(pixels, 0, (size_t)stride * scene->height);
	for (int y = 0; y < size; y++) {
		uint32_t *row = (uint32_t *)(pixels + (size_t)(top + y) * stride) + left;

		for (int x = 0; x < size; x++)
			if ((x - radius) * (x - radius) + (y - radius) * (y - radius) <
			    radius * radius)
				row[x] = BALL_COLOR;
	}
}

static int play(const struct scene *scene, int frames)
{
	struct epd_request *attach = epd_request_new_attach(scene->buffer);
	struct epd_request *commit = epd_request_new_commit(scene->buffer);
	int r = epd_request_run(attach);

	/* The daemon finds what changed, and sends only that to the panel. */
	for (int frame = 0; frame < frames && r == 0; frame++) {
		paint(scene, frame);
		/* Not waiting for the glass lets us paint one frame while the last is on the wire.
		 */
		epd_request_set_wait(commit, frame == frames - 1);
		r = epd_request_run(commit);
	}
	epd_request_free(commit);
	epd_request_free(attach);
	return r;
}

int main(int argc, char **argv)
{
	struct epd_client *client = epd_client_new(NULL);
	int r = -1;

	epd_client_set_panel(client, argc > 1 ? argv[1] : NULL);

	const struct epd_record *panel = epd_client_describe_panel(client);
	if (panel) {
		struct scene scene = {
			.width = (int)epd_record_get_int(panel, "width"),
			.height = (int)epd_record_get_int(panel, "height"),
		};

		scene.ball_size = (scene.width < scene.height ? scene.width : scene.height) / 4;
		scene.buffer =
			epd_buffer_new(client, scene.width, scene.height, EPD_BUFFER_XRGB8888);
		r = play(&scene, argc > 2 ? (int)strtol(argv[2], NULL, 10) : USUAL_FRAMES);
		epd_buffer_free(scene.buffer);
	}
	if (r < 0)
		fprintf(stderr, "animation: %s\n", epd_client_get_error_message(client));
	epd_client_free(client);
	return r < 0;
}
