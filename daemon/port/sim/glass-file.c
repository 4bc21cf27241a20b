/* SPDX-License-Identifier: MIT */
#include "port/sim/glass-file.h"

#include <errno.h>
#include <fcntl.h>
#include <png.h>
#include <stdio.h>
#include <unistd.h>

uint8_t *glass_file_read(const char *path, const struct model *model, struct error *err)
{
	png_image image = { .version = PNG_IMAGE_VERSION };
	g_autofree uint8_t *rgb = g_malloc0(glass_bytes(model));

	if (png_image_begin_read_from_file(&image, path)) {
		if (image.width != (unsigned)model->width ||
		    image.height != (unsigned)model->height) {
			error_set(err, ERROR_BAD_PICTURE,
				  "%s is %ux%u, but the glass of %s is %dx%d", path, image.width,
				  image.height, model->name, model->width, model->height);
			png_image_free(&image);
			return NULL;
		}
		image.format = PNG_FORMAT_RGB;
		if (png_image_finish_read(&image, NULL, rgb, 0, NULL))
			return g_steal_pointer(&rgb);
	}
	error_set(err, ERROR_BAD_PICTURE, "cannot read %s: %s", path, image.message);
	return NULL;
}

/* Closes `fd`. */
static bool write_png(int fd, const struct model *model, const uint8_t *rgb)
{
	png_image image = {
		.version = PNG_IMAGE_VERSION,
		.width = model->width,
		.height = model->height,
		.format = PNG_FORMAT_RGB,
		.flags = PNG_IMAGE_FLAG_FAST,
	};
	FILE *file = fdopen(fd, "w");

	if (!file) {
		close(fd);
		return false;
	}

	bool written = png_image_write_to_stdio(&image, file, 0, rgb, 0, NULL);

	return fclose(file) == 0 && written;
}

int glass_file_write(const char *path, const struct model *model, const uint8_t *rgb,
		     struct error *err)
{
	/* Unlike g_file_set_contents(), this never syncs: a picture for a look is not worth it. */
	g_autofree char *folder = g_path_get_dirname(path);
	g_autofree char *temporary = g_strconcat(path, ".XXXXXX", NULL);
	int fd = g_mkdir_with_parents(folder, 0777) < 0
			 ? -1
			 : g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, 0666);

	if (fd >= 0 && write_png(fd, model, rgb) && rename(temporary, path) == 0)
		return 0;
	error_set(err, ERROR_DEVICE, "cannot write the simulated glass to %s: %s; check sim-output",
		  path, g_strerror(errno));
	if (fd >= 0)
		unlink(temporary);
	return -1;
}
