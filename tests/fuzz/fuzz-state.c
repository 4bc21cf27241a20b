/* SPDX-License-Identifier: MIT */
/*
 * Saved state is refused, or can be shown and saved again. The input is a snapshot that is padded
 * with pixels and given its right checksum, which a fuzzer would never find.
 */
#include "fuzz.h"

#include "canvas/compose.h"
#include "state/snapshot.h"

#define PADDING_BYTES (128 * KIB)

static uint32_t *map_block(void *data G_GNUC_UNUSED, unsigned block G_GNUC_UNUSED, size_t bytes)
{
	return g_malloc0(bytes);
}

static void unmap_block(void *data G_GNUC_UNUSED, unsigned block G_GNUC_UNUSED, uint32_t *pixels,
			size_t bytes G_GNUC_UNUSED)
{
	g_free(pixels);
}

static int restore(struct record *record, const struct panel_settings *settings, GByteArray *bytes,
		   struct error *err)
{
	struct canvas_memory memory = { map_block, unmap_block, NULL };

	snapshot_seal(bytes->data, bytes->len);
	return snapshot_restore(record, settings, bytes->data, bytes->len, memory, err);
}

static void use(const struct record *record, const struct panel_settings *settings)
{
	struct frame *frame =
		frame_new(settings->model->width, settings->model->height, settings->palette);
	g_autoptr(GByteArray) saved = snapshot_take(record, settings, record->glass_known);
	struct record again = { 0 };
	struct error err;

	compose_frame(record->canvas, (struct orientation){ 0 }, frame);
	g_free(compose_picture(record->shown ? record->shown : frame, (struct orientation){ 0 }));
	frame_free(frame);

	if (restore(&again, settings, saved, &err) < 0)
		g_error("what was opened cannot be opened again: %s", err.message);
	g_assert_cmpuint(again.canvas->layers->len, ==, record->canvas->layers->len);
	record_release(&again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const uint8_t padding[PADDING_BYTES];
	static struct settings *settings;
	g_autoptr(GByteArray) bytes = g_byte_array_append(g_byte_array_new(), data, size);
	struct record record = { 0 };
	struct error err;

	if (!settings)
		settings = fuzz_panels("64128k");
	/* Every other input stays short, for the paths that find it so. */
	if (size % 2 == 0)
		g_byte_array_append(bytes, padding, sizeof(padding));
	if (restore(&record, settings->panels->pdata[0], bytes, &err) < 0)
		fuzz_check_error(&err);
	else
		use(&record, settings->panels->pdata[0]);
	record_release(&record);
	return 0;
}
