/* SPDX-License-Identifier: MIT */
#include "port/trace/trace-file.h"

#include <errno.h>
#include <lzma.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "proto/textfile.h"

#define MAX_MEGABYTES 256
#define MAX_BYTES ((size_t)MAX_MEGABYTES << 20)
#define CHUNK_BYTES 16384

static bool read_file(const char *path, GByteArray *bytes)
{
	FILE *file = fopen(path, "re");
	uint8_t chunk[CHUNK_BYTES];

	if (!file)
		return false;
	for (size_t n; bytes->len <= MAX_BYTES && (n = fread(chunk, 1, sizeof(chunk), file)) > 0;)
		g_byte_array_append(bytes, chunk, n);

	int cause = ferror(file) ? errno : 0;

	fclose(file);
	errno = cause;
	return cause == 0;
}

static bool is_packed(const GByteArray *bytes)
{
	static const uint8_t xz_magic[] = { 0xfd, '7', 'z', 'X', 'Z', 0 };

	return bytes->len >= sizeof(xz_magic) &&
	       memcmp(bytes->data, xz_magic, sizeof(xz_magic)) == 0;
}

/* Stops once the result is too large. */
static bool unpack(const GByteArray *packed, GByteArray *bytes)
{
	lzma_stream stream = { .next_in = packed->data, .avail_in = packed->len };
	lzma_ret status = lzma_stream_decoder(&stream, MAX_BYTES, LZMA_CONCATENATED);
	uint8_t chunk[CHUNK_BYTES];

	while (status == LZMA_OK && bytes->len <= MAX_BYTES) {
		stream.next_out = chunk;
		stream.avail_out = sizeof(chunk);
		status = lzma_code(&stream, LZMA_FINISH);
		g_byte_array_append(bytes, chunk, sizeof(chunk) - stream.avail_out);
	}
	lzma_end(&stream);
	return status == LZMA_OK || status == LZMA_STREAM_END;
}

static char *decode(const char *path, const GByteArray *bytes, struct error *err)
{
	struct text_problem problem;

	if (bytes->len > MAX_BYTES) {
		error_set(err, ERROR_LIMIT, "%s is over %d MB; replay its start, or record less",
			  path, MAX_MEGABYTES);
		return NULL;
	}

	char *text =
		textfile_decode(bytes->len > 0 ? (char *)bytes->data : "", bytes->len, &problem);

	if (!text)
		error_set(err, ERROR_PARSE, "%s:%u: %s", path, problem.line, problem.cause);
	return text;
}

char *trace_file_load(const char *path, struct error *err)
{
	g_autoptr(GByteArray) stored = g_byte_array_new();
	g_autoptr(GByteArray) unpacked = g_byte_array_new();

	if (!read_file(path, stored)) {
		error_set(err, ERROR_NOT_FOUND, "cannot read %s: %s", path, g_strerror(errno));
		return NULL;
	}
	if (!is_packed(stored))
		return decode(path, stored, err);
	if (unpack(stored, unpacked))
		return decode(path, unpacked, err);
	error_set(err, ERROR_PARSE, "%s is a damaged xz file; get it again", path);
	return NULL;
}
