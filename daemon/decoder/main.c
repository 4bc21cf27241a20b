/* SPDX-License-Identifier: MIT */
/* epdd-decode: decodes one picture for the daemon, as decoder/message.h describes. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "decoder/load.h"
#include "decoder/sandbox.h"
#include "decoder/scale.h"
#include "proto/limits.h"

#define EXIT_USAGE 2

/*
 * Mapping spares a copy that costs a tenth of a photograph's time. If the client shrinks the file
 * meanwhile, only this process dies. The descriptor is the client's own, so it is closed before
 * anything in the file is believed.
 */
static int map_file(struct file *ret_file, struct error *err)
{
	struct stat status;
	void *bytes = MAP_FAILED;
	size_t size = 0;

	if (fstat(DECODE_FILE_FD, &status) == 0) {
		size = (size_t)MIN(status.st_size, (off_t)LIMIT_PICTURE_BYTES);
		bytes = mmap(NULL, MAX(size, 1), PROT_READ, MAP_PRIVATE | MAP_POPULATE,
			     DECODE_FILE_FD, 0);
	}
	if (bytes == MAP_FAILED)
		return error_set(
			err, ERROR_BAD_PICTURE,
			"cannot read the picture file: %s; open it for reading, or send its bytes",
			g_strerror(errno));
	*ret_file = (struct file){ bytes, size };
	close(DECODE_FILE_FD);
	return 0;
}

static int decode(const struct decode_request *request, struct rect *ret_area,
		  uint32_t **ret_colors, struct error *err)
{
	struct load load = { .request = request };

	if (sandbox_limit(err) < 0 || map_file(&load.file, err) < 0 ||
	    load_prepare(&load, err) < 0 || sandbox_lock(err) < 0)
		return -1;

	GdkPixbuf *pixbuf = load_run(&load, err);
	if (!pixbuf)
		return -1;

	struct rect place = scale_place(request, load.width, load.height);
	*ret_area = rect_intersect(place, request->visible);
	if (!rect_is_empty(*ret_area))
		*ret_colors = scale_pixbuf(pixbuf, place, *ret_area);
	return 0;
}

int main(int argc, char **argv)
{
	struct decode_request request;
	struct decode_reply reply = { 0 };
	uint32_t *colors = NULL;
	struct error err;

	if (argc > 1 || isatty(STDIN_FILENO) ||
	    read(STDIN_FILENO, &request, sizeof(request)) != sizeof(request)) {
		fprintf(stderr, "%s is run by epdd. To show a picture, use epdctl show.\n",
			argv[0]);
		return EXIT_USAGE;
	}
	if (decode(&request, &reply.area, &colors, &err) < 0) {
		reply.code = err.code;
		g_strlcpy(reply.message, err.message, sizeof(reply.message));
	}
	fwrite(&reply, sizeof(reply), 1, stdout);
	if (colors)
		fwrite(colors, sizeof(*colors) * reply.area.w, reply.area.h, stdout);
	/* Nothing is freed, and the libraries' exit handlers would only meet the sandbox. */
	_exit(fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
}
