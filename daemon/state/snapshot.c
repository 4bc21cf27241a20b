/* SPDX-License-Identifier: MIT */
#include "state/snapshot.h"

#include <string.h>

#include "base/cjson.h"
#include "proto/json.h"

#define MAGIC "epdd state\n"
#define MAGIC_BYTES (sizeof(MAGIC) - 1)
#define DIGEST_BYTES 32
#define HEADER_BYTES (MAGIC_BYTES + DIGEST_BYTES + 1)

struct reader {
	const uint8_t *at, *end;
};

static char *digest_of(const uint8_t *bytes, size_t length)
{
	return g_compute_checksum_for_data(G_CHECKSUM_MD5, bytes + HEADER_BYTES,
					   length - HEADER_BYTES);
}

GByteArray *snapshot_take(const struct record *record, const struct panel_settings *settings,
			  bool with_shown)
{
	g_autoptr(cJSON) index = record_write_index(record, settings);
	g_autofree char *index_text = cJSON_PrintUnformatted(index);
	char *head = g_strdup_printf(MAGIC "%*s\n%s\n", DIGEST_BYTES, "", index_text);
	GByteArray *snapshot = g_byte_array_new_take((uint8_t *)head, strlen(head));

	for (unsigned i = 0; i < record->canvas->layers->len; i++) {
		const struct layer *layer = canvas_layer(record->canvas, i);

		if (!layer->tie)
			g_byte_array_append(snapshot, (uint8_t *)layer->pixels, layer_bytes(layer));
	}
	if (with_shown)
		g_byte_array_append(snapshot, record->shown->pixels, frame_bytes(record->shown));
	return snapshot;
}

void snapshot_seal(uint8_t *bytes, size_t length)
{
	if (length < HEADER_BYTES)
		return;

	g_autofree char *digest = digest_of(bytes, length);
	memcpy(bytes + MAGIC_BYTES, digest, DIGEST_BYTES);
}

static bool is_intact(const uint8_t *bytes, size_t length)
{
	if (length < HEADER_BYTES || memcmp(bytes, MAGIC, MAGIC_BYTES) != 0)
		return false;

	g_autofree char *digest = digest_of(bytes, length);
	return memcmp(bytes + MAGIC_BYTES, digest, DIGEST_BYTES) == 0;
}

static cJSON *read_index(struct reader *reader)
{
	const uint8_t *start = reader->at, *end = memchr(start, '\n', reader->end - start);
	struct json_problem problem;

	if (!end)
		return NULL;
	reader->at = end + 1;
	return json_parse((const char *)start, end - start, &problem);
}

static bool read_bytes(struct reader *reader, void *to, size_t length)
{
	if ((size_t)(reader->end - reader->at) < length)
		return false;
	memcpy(to, reader->at, length);
	reader->at += length;
	return true;
}

static bool holds_only_inks(const struct frame *frame)
{
	for (size_t i = 0; i < frame_bytes(frame); i++)
		if (frame->pixels[i] > INK_RED)
			return false;
	return true;
}

static bool read_pixels(struct reader *reader, struct record *record,
			const struct panel_settings *settings)
{
	for (unsigned i = 0; i < record->canvas->layers->len; i++) {
		struct layer *layer = canvas_layer(record->canvas, i);

		if (!read_bytes(reader, layer->pixels, layer_bytes(layer)))
			return false;
	}
	record->glass_known &= reader->at < reader->end;
	if (!record->glass_known)
		return true;

	record->shown =
		frame_new(settings->model->width, settings->model->height, settings->palette);
	return read_bytes(reader, record->shown->pixels, frame_bytes(record->shown)) &&
	       (palette_is_rgb(settings->palette) || holds_only_inks(record->shown));
}

static int refuse_as_damaged(struct error *err)
{
	return error_set(err, ERROR_PARSE, "it is damaged");
}

int snapshot_restore(struct record *record, const struct panel_settings *settings,
		     const uint8_t *bytes, size_t length, struct canvas_memory memory,
		     struct error *err)
{
	if (!is_intact(bytes, length))
		return refuse_as_damaged(err);

	struct reader reader = { bytes + HEADER_BYTES, bytes + length };
	g_autoptr(cJSON) index = read_index(&reader);

	if (!index)
		return refuse_as_damaged(err);
	if (record_read_index(record, settings, index, memory, err) < 0)
		return -1;
	return read_pixels(&reader, record, settings) ? 0 : refuse_as_damaged(err);
}
