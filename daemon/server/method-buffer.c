/* SPDX-License-Identifier: MIT */
/* Shared buffers: frames without pixels in JSON. */
#include "server/methods.h"

#include <limits.h>

#define LARGEST_STRIDE (64 * KIB)
#define BAND_ROWS 8

static struct attached_buffer *find_slot(struct session *session, int id)
{
	for (size_t i = 0; i < LIMIT_BUFFERS; i++)
		if (session->buffers[i].id == id)
			return &session->buffers[i];
	return NULL;
}

/* Reads "buffer". If there is no such buffer the result is NULL, and `f` has failed. */
static struct attached_buffer *params_buffer(const struct call *call, struct fields *f)
{
	struct attached_buffer *slot =
		find_slot(call->session, fields_int(f, "buffer", 1, INT_MAX, -1));

	fields_require(f, "buffer");
	if (!slot)
		fields_fail(f, ERROR_NOT_FOUND, "buffer",
			    "this connection has no such buffer; get one from buffer.attach");
	return slot;
}

static void detach(struct attached_buffer *slot)
{
	buffer_unmap(&slot->buffer);
	g_free(slot->panel);
	g_free(slot->layer);
	*slot = (struct attached_buffer){ 0 };
}

void buffers_detach_all(struct session *session)
{
	for (size_t i = 0; i < LIMIT_BUFFERS; i++)
		detach(&session->buffers[i]);
}

static void answer_attach(struct call *call, const struct attached_buffer *slot)
{
	cJSON *result = cJSON_CreateObject();

	cJSON_AddNumberToObject(result, "buffer", slot->id);
	cJSON_AddNumberToObject(result, "width", slot->buffer.width);
	cJSON_AddNumberToObject(result, "height", slot->buffer.height);
	cJSON_AddNumberToObject(result, "stride", slot->buffer.stride);
	call_answer(call, result);
}

int method_buffer_attach(struct call *call, struct fields *f)
{
	struct session *session = call->session;
	struct attached_buffer *slot = find_slot(session, 0);
	const struct panel *panel = params_panel(call, f);
	const char *layer_name = fields_string(f, "layer", NULL);
	size_t fd_index = fields_int(f, "fd", 0, LIMIT_FDS - 1, 0);
	struct buffer buffer = { 0 };

	buffer.format = fields_word(f, "format", buffer_format_names, BUFFER_XRGB8888);
	buffer.stride = fields_int(f, "stride", 1, LARGEST_STRIDE, 0);
	fields_require(f, "fd");
	if (fd_index >= session->message->n_fds)
		fields_fail(f, ERROR_INVALID_PARAMS, "fd",
			    "is an index into the descriptors sent with the message, which has %zu",
			    session->message->n_fds);
	if (fields_finish(f) < 0)
		return -1;
	if (!slot)
		return error_set(f->err, ERROR_LIMIT,
				 "a connection can have %d buffers; detach one", LIMIT_BUFFERS);

	const struct layer *layer = find_own_layer(call, panel, layer_name, f->err);
	if (!layer)
		return -1;
	buffer.width = layer->area.w;
	buffer.height = layer->area.h;
	if (buffer_map(&buffer, session->message->fds[fd_index], f->err) < 0)
		return -1;

	session->last_buffer_id = session->last_buffer_id % (INT_MAX - 1) + 1;
	*slot = (struct attached_buffer){ session->last_buffer_id, buffer,
					  g_strdup(panel_settings(panel)->name),
					  g_strdup(layer_name) };
	answer_attach(call, slot);
	return 0;
}

static int read_rect(const cJSON *object, struct rect *ret_rect, struct error *err)
{
	struct fields f;

	fields_init(&f, object, err);
	ret_rect->x = fields_int(&f, "x", -LIMIT_COORDINATE, LIMIT_COORDINATE, 0);
	ret_rect->y = fields_int(&f, "y", -LIMIT_COORDINATE, LIMIT_COORDINATE, 0);
	ret_rect->w = fields_int(&f, "w", 0, LIMIT_COORDINATE, 0);
	ret_rect->h = fields_int(&f, "h", 0, LIMIT_COORDINATE, 0);
	fields_require(&f, "w");
	fields_require(&f, "h");
	return fields_finish(&f);
}

/* Returns how many rectangles there are. Overlapping ones must not multiply the work. */
static int read_damage(const cJSON *list, const struct buffer *buffer, struct rect *rects,
		       struct error *err)
{
	struct rect whole = { 0, 0, buffer->width, buffer->height };
	int count = 0, pixels = 0;

	for (const cJSON *item = list ? list->child : NULL; item; item = item->next, count++) {
		if (read_rect(item, &rects[count], err) < 0)
			return error_prefix(err, "damage[%d]", count);
		rects[count] = rect_intersect(rects[count], whole);
		pixels += rects[count].w * rects[count].h;
	}
	if (list && pixels <= whole.w * whole.h)
		return count;
	rects[0] = whole;
	return 1;
}

/* Band by band, so that what is copied is still in the cache when it is composed. */
static void take_frame(struct panel *panel, struct layer *layer, const struct buffer *buffer,
		       const struct rect *rects, int count, bool stage)
{
	const struct canvas *canvas = panel_canvas(panel);
	struct rect all = rect_union(layer->area, canvas_layer(canvas, 0)->area);

	panel_drawn(panel);
	for (int top = all.y; top < all.y + all.h; top += BAND_ROWS) {
		struct rect band = { 0, top - layer->area.y, buffer->width, BAND_ROWS };

		for (int i = 0; i < count; i++)
			buffer_copy(buffer, rect_intersect(rects[i], band), canvas, layer);
		if (stage)
			panel_stage_rows(panel, top, top + BAND_ROWS);
	}
}

int method_buffer_commit(struct call *call, struct fields *f)
{
	const struct attached_buffer *slot = params_buffer(call, f);
	const cJSON *damage = fields_array(f, "damage", LIMIT_DAMAGE_RECTS);
	struct refresh_params refresh = params_refresh(f, "refresh", REFRESH_AUTO);
	struct rect rects[LIMIT_DAMAGE_RECTS] = { { 0 } };

	if (fields_finish(f) < 0)
		return -1;

	int count = read_damage(damage, &slot->buffer, rects, f->err);
	struct panel *panel =
		count < 0 ? NULL : fleet_find(call->session->server->fleet, slot->panel, f->err);
	struct layer *layer = panel ? find_own_layer(call, panel, slot->layer, f->err) : NULL;
	if (!layer)
		return -1;
	if (layer->area.w != slot->buffer.width || layer->area.h != slot->buffer.height)
		return error_set(f->err, ERROR_INVALID_PARAMS,
				 "the buffer is %dx%d, but what it was attached to is now %dx%d; "
				 "attach a new one",
				 slot->buffer.width, slot->buffer.height, layer->area.w,
				 layer->area.h);

	take_frame(panel, layer, &slot->buffer, rects, count, refresh.mode != REFRESH_NONE);
	refresh.paced = true;
	answer_after_refresh(call, panel, refresh);
	return 0;
}

int method_buffer_detach(struct call *call, struct fields *f)
{
	struct attached_buffer *slot = params_buffer(call, f);

	if (fields_finish(f) < 0)
		return -1;
	detach(slot);
	call_answer(call, cJSON_CreateObject());
	return 0;
}
