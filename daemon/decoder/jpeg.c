/* SPDX-License-Identifier: MIT */
#include "decoder/jpeg.h"

#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jerror.h>
#include <jpeglib.h>

#define MAX_REDUCTION 8
#define EXIF_MARKER (JPEG_APP0 + 1)
#define MAX_MARKER_BYTES 0xffff
#define CMYK_BYTES 4

struct jpeg {
	struct jpeg_decompress_struct info; /* first, so that a callback finds the rest */
	struct jpeg_error_mgr errors;
	jmp_buf escape;
	struct error *err;
};

static void on_error(j_common_ptr info)
{
	struct jpeg *jpeg = (struct jpeg *)info;
	char cause[JMSG_LENGTH_MAX];

	info->err->format_message(info, cause);
	error_set(jpeg->err,
		  info->err->msg_code == JERR_OUT_OF_MEMORY ? ERROR_LIMIT : ERROR_BAD_PICTURE, "%s",
		  cause);
	longjmp(jpeg->escape, 1);
}

/* Cameras write stray bytes and forget the end marker. Only lost pixels count as damage. */
static void on_message(j_common_ptr info, int level)
{
	int code = info->err->msg_code;
	bool scans_lost = code == JWRN_JPEG_EOF && ((j_decompress_ptr)info)->progressive_mode;

	if (level < 0 && (code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE ||
			  code == JWRN_MUST_RESYNC || scans_lost))
		on_error(info);
}

struct jpeg *jpeg_open(struct file file, struct jpeg_header *ret_header, struct error *err)
{
	struct jpeg *volatile jpeg = g_new0(struct jpeg, 1);

	jpeg->err = err;
	jpeg->info.err = jpeg_std_error(&jpeg->errors);
	jpeg->errors.error_exit = on_error;
	jpeg->errors.emit_message = on_message;
	if (setjmp(jpeg->escape))
		return NULL;
	jpeg_create_decompress(&jpeg->info);
	jpeg_mem_src(&jpeg->info, file.bytes, file.length);
	jpeg_save_markers(&jpeg->info, EXIF_MARKER, MAX_MARKER_BYTES);
	jpeg_read_header(&jpeg->info, TRUE);

	*ret_header = (struct jpeg_header){ .width = (int)jpeg->info.image_width,
					    .height = (int)jpeg->info.image_height };
	for (jpeg_saved_marker_ptr marker = jpeg->info.marker_list; marker; marker = marker->next)
		if (marker->data_length > 4 && memcmp(marker->data, "Exif", 4) == 0 &&
		    !ret_header->exif.bytes)
			ret_header->exif = (struct file){ marker->data, marker->data_length };
	return jpeg;
}

/* Files with Adobe's marker hold the inks inverted. The fourth byte becomes the alpha. */
static void cmyk_to_rgba(uint8_t *pixel, size_t count, bool inverted)
{
	int flip = inverted ? 0 : 255;

	for (; count; count--, pixel += CMYK_BYTES) {
		for (int c = 0; c < 3; c++)
			pixel[c] = ((pixel[c] ^ flip) * (pixel[3] ^ flip) + 127) / 255;
		pixel[3] = 255;
	}
}

static GdkPixbuf *read_pixels(j_decompress_ptr info)
{
	bool cmyk = info->num_components == CMYK_BYTES;

	info->out_color_space = cmyk ? JCS_CMYK : JCS_RGB;
	jpeg_start_decompress(info);

	GdkPixbuf *pixbuf = gdk_pixbuf_new(GDK_COLORSPACE_RGB, cmyk, 8, (int)info->output_width,
					   (int)info->output_height);
	if (!pixbuf)
		ERREXIT1(info, JERR_OUT_OF_MEMORY, 0);
	while (info->output_scanline < info->output_height) {
		uint8_t *row = gdk_pixbuf_get_pixels(pixbuf) +
			       (size_t)info->output_scanline * gdk_pixbuf_get_rowstride(pixbuf);

		jpeg_read_scanlines(info, &row, 1);
		if (cmyk)
			cmyk_to_rgba(row, info->output_width, info->saw_Adobe_marker);
	}
	return pixbuf;
}

GdkPixbuf *jpeg_decode(struct jpeg *jpeg, double scale, struct error *err)
{
	j_decompress_ptr info = &jpeg->info;

	info->scale_num = info->scale_denom = 1;
	while (info->scale_denom < MAX_REDUCTION && scale * info->scale_denom * 2 <= 1)
		info->scale_denom *= 2;
	jpeg->err = err;
	if (setjmp(jpeg->escape))
		return NULL;
	return read_pixels(&jpeg->info);
}
