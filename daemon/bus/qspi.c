/* SPDX-License-Identifier: MIT */
/* QSPI framing: each chip-select period starts with an instruction and a command, on one lane. */
#include <string.h>

#include "bus/framing.h"

#define INSTRUCTION_ONE_LANE 0x02
#define INSTRUCTION_FOUR_LANES 0x32
#define DCS_CONTINUE_MEMORY 0x3c

/* A whole, even number of pixels of two bytes or of three. */
#define PIXEL_RUN_STEP 12

static size_t rounded(size_t length)
{
	return (length + PORT_TRANSFER_ALIGN - 1) / PORT_TRANSFER_ALIGN * PORT_TRANSFER_ALIGN;
}

int qspi_flush(struct bus *bus, struct error *err)
{
	struct qspi_queue *queue = &bus->queue;
	int result = spi_send(bus, queue->transfers, queue->n_transfers, err);

	queue->n_transfers = queue->message_bytes = queue->n_bytes = 0;
	return result;
}

static void append(struct bus *bus, const uint8_t *bytes, size_t length, int lanes)
{
	struct qspi_queue *queue = &bus->queue;

	queue->transfers[queue->n_transfers++] = (struct port_transfer){
		.tx = bytes,
		.length = length,
		.speed_hz = bus->speed_hz,
		.lanes = lanes,
	};
	queue->message_bytes += rounded(length);
}

/* Queues a header with its parameters, in a message that has room for `n_pixel_bytes` more. */
static int start_period(struct bus *bus, uint8_t instruction, const struct packet *packet,
			size_t n_pixel_bytes, struct error *err)
{
	struct qspi_queue *queue = &bus->queue;
	size_t length = QSPI_HEADER_BYTES + packet->n_data;
	bool full = queue->n_transfers + 2 > QSPI_QUEUE_LENGTH ||
		    queue->n_bytes + length > QSPI_QUEUE_BYTES ||
		    queue->message_bytes + rounded(length) + rounded(n_pixel_bytes) >
			    bus->port->message_limit;

	if (full && qspi_flush(bus, err) < 0)
		return -1;

	const uint8_t header[QSPI_HEADER_BYTES] = { instruction, 0, packet->commands[0], 0 };
	uint8_t *bytes = queue->bytes + queue->n_bytes;
	memcpy(bytes, header, sizeof(header));
	if (packet->n_data)
		memcpy(bytes + sizeof(header), packet->data, packet->n_data);
	queue->n_bytes += length;
	if (queue->n_transfers)
		queue->transfers[queue->n_transfers - 1].deselect_after = true;
	append(bus, bytes, length, 1);
	return 0;
}

int qspi_write(struct bus *bus, const struct packet *packet, struct error *err)
{
	return start_period(bus, INSTRUCTION_ONE_LANE, packet, 0, err);
}

static size_t pixel_room(const struct bus *bus, size_t n_headers)
{
	size_t limit = MAX(bus->port->message_limit, (n_headers + 1) * PORT_TRANSFER_ALIGN);

	return (limit - n_headers * PORT_TRANSFER_ALIGN) / PIXEL_RUN_STEP * PIXEL_RUN_STEP;
}

/*
 * Carrying on with 3C is only known to work on four lanes. On one, a window has to fit a message,
 * together with the command that sets its rows.
 */
size_t qspi_pixel_limit(const struct bus *bus)
{
	return bus->port->lanes == 4 ? SIZE_MAX : pixel_room(bus, 2);
}

int qspi_write_pixels(struct bus *bus, const uint8_t *pixels, size_t length, struct error *err)
{
	int lanes = bus->port->lanes;
	uint8_t instruction = lanes == 4 ? INSTRUCTION_FOUR_LANES : INSTRUCTION_ONE_LANE;
	size_t step = pixel_room(bus, 1);

	for (size_t sent = 0; sent < length; sent += step) {
		const uint8_t command = sent ? DCS_CONTINUE_MEMORY : DCS_WRITE_MEMORY;
		const struct packet packet = { .commands = &command, .n_commands = 1 };
		size_t run = MIN(length - sent, step);

		if (start_period(bus, instruction, &packet, run, err) < 0)
			return -1;
		append(bus, pixels + sent, run, lanes);
		if (qspi_flush(bus, err) < 0)
			return -1;
	}
	return 0;
}
