/* SPDX-License-Identifier: MIT */
/* The request handle: its making, its result and its end. */
#include "client/lib/request.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/lib/params.h"
#include "client/lib/record.h"
#include "proto/base64.h"

struct epd_request *request_new(struct epd_client *client, const char *method)
{
	if (!client)
		return NULL;

	struct epd_request *request = malloc(sizeof(*request));
	if (!request) {
		failure_no_memory(&client->failure);
		return NULL;
	}
	*request = (struct epd_request){
		.client = client_ref(client),
		.method = method,
		.message = cJSON_CreateObject(),
		.time_limit = EPD_FOREVER,
	};

	struct place message = { request, request->message };
	put(message, "jsonrpc", cJSON_CreateStringReference("2.0"));
	put(message, "method", cJSON_CreateStringReference(method));
	request->params = put(message, "params", cJSON_CreateObject());
	if (request->mistake) {
		failure_no_memory(&client->failure);
		epd_request_free(request);
		return NULL;
	}
	return request;
}

struct epd_request *epd_request_new_json(struct epd_client *client, const char *method,
					 const char *params)
{
	struct epd_request *request = request_new(client, "");

	if (!request)
		return NULL;

	struct place message = { request, request->message };
	put_required_string(message, "method", method);
	if (request->mistake)
		return request;
	request->method = epd_record_get_string(as_record(request->message), "method");
	if (params)
		request->params = put(message, "params", request_parse_object(request, params));
	return request;
}

void epd_request_free(struct epd_request *request)
{
	if (!request)
		return;
	request_withdraw(request);
	request_forget_result(request);
	while (request->ops) {
		struct epd_op *op = request->ops;

		request->ops = op->next;
		free(op);
	}
	for (size_t i = 0; i < request->fd_count; i++)
		close(request->fds[i]);
	if (request->mistake != &out_of_memory)
		free((void *)request->mistake);
	cJSON_Delete(request->message);
	cJSON_Delete(request->keys);
	epd_buffer_free(request->buffer);
	client_unref(request->client);
	free(request);
}

bool request_is(const struct epd_request *request, const char *method)
{
	return request && strcmp(request->method, method) == 0;
}

void request_spoil(struct epd_request *request, int code, const char *format, ...)
{
	va_list args;

	if (!request || request->mistake)
		return;

	struct failure *mistake = malloc(sizeof(*mistake));
	request->mistake = mistake ? mistake : &out_of_memory;
	if (!mistake)
		return;
	va_start(args, format);
	failure_setv(mistake, code, format, args);
	va_end(args);
}

int request_add_fd(struct epd_request *request, int fd)
{
	request->fds[request->fd_count] = fd;
	return (int)request->fd_count++;
}

cJSON *request_parse_object(struct epd_request *request, const char *json)
{
	struct json_problem problem;
	cJSON *object = json_parse_in_c_locale(json, strlen(json), &problem);

	request->has_raw_json = true;
	if (cJSON_IsObject(object))
		return object;
	if (object)
		request_spoil(request, EPD_ERROR_INVALID_PARAMS, "the JSON must be an object");
	else
		request_spoil(request, problem.code, "at byte %zu of the JSON: %s", problem.offset,
			      problem.cause);
	cJSON_Delete(object);
	return NULL;
}

void request_withdraw(struct epd_request *request)
{
	if (request->id != 0)
		TAILQ_REMOVE(&request->client->pending, request, link);
	request->id = 0;
}

void request_forget_result(struct epd_request *request)
{
	cJSON_Delete(request->reply);
	free(request->picture);
	request->reply = NULL;
	request->picture = NULL;
}

void epd_request_set_time_limit(struct epd_request *request, int milliseconds)
{
	if (request)
		request->time_limit = milliseconds;
}

void epd_request_set_progress_handler(struct epd_request *request, epd_progress_handler handler,
				      void *user_data)
{
	if (!request)
		return;
	request->progress_handler = handler;
	request->progress_data = user_data;
}

const struct epd_record *epd_request_get_result(const struct epd_request *request)
{
	return request ? as_record(cJSON_GetObjectItemCaseSensitive(request->reply, "result"))
		       : NULL;
}

const void *epd_request_get_picture(struct epd_request *request, size_t *ret_size)
{
	const char *data = epd_record_get_string(epd_request_get_result(request), "data");

	*ret_size = 0;
	if (!request)
		return NULL;
	if (!data) {
		failure_set(&request->client->failure, EPD_ERROR_USAGE,
			    "only a screenshot or a dry run that succeeded has a picture");
		return NULL;
	}
	if (!request->picture)
		request->picture = base64_decode(data, &request->picture_size);
	if (request->picture)
		*ret_size = request->picture_size;
	else
		failure_from_errno(&request->client->failure, "decode the picture");
	return request->picture;
}
