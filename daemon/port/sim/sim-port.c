/* SPDX-License-Identifier: MIT */
/* A port whose other end is a simulated module. */
#include "port/sim/bench.h"

#define MESSAGE_LIMIT 4096

/* Of the Linux port, for each edge that it waits for: poll, read the event, read the level. */
#define CALLS_PER_EDGE 3

struct sim_port {
	struct port port;
	struct sim *sim;
	enum sim_fault fault; /* as the present call found it */
	enum sim_fault loss;  /* as on Linux, a port that has lost its device never gets it back */
	uint32_t levels;
	bool busy_level, busy_edge_queued;
};

static void advance(struct sim *sim, uint64_t nsec)
{
	pace_advance(&sim->pace, nsec);
	module_set_time(sim->module, sim->pace.now / NSEC_PER_USEC);
}

static struct sim_port *enter(struct port *port)
{
	struct sim_port *self = (struct sim_port *)port;
	struct sim *sim = self->sim;

	/* A loaded machine must not make the host miss a pulse of BUSY. */
	pace_enter(&sim->pace, module_work_left(sim->module) > 0);
	self->fault = sim_get_fault(sim);
	module_set_fault(sim->module, self->fault);
	advance(sim, 0);
	return self;
}

static int leave(struct sim_port *self, int result)
{
	struct sim *sim = self->sim;
	bool busy_level = module_level(sim->module, LINE_BUSY);

	self->busy_edge_queued |= busy_level != self->busy_level;
	self->busy_level = busy_level;
	sim_publish(sim);
	sim->counts.port_time += pace_leave(&sim->pace);
	return result;
}

static void hang_if_told(struct sim_port *self)
{
	if (self->fault != SIM_FAULT_HANG)
		return;
	leave(self, 0);
	sim_wait_while_fault(self->sim, SIM_FAULT_HANG);
	enter(&self->port);
}

static void wait_for(struct sim *sim, uint64_t usec)
{
	sim_publish(sim);
	advance(sim, usec * NSEC_PER_USEC);
	pace_settle(&sim->pace);
}

static int check_reachable(struct sim_port *self, struct error *err)
{
	int first_line = g_bit_nth_lsf(self->port.lines, -1);

	if (self->loss == SIM_FAULT_NONE &&
	    (self->fault == SIM_FAULT_MISSING || self->fault == SIM_FAULT_NO_PERMISSION ||
	     self->fault == SIM_FAULT_LINE_HELD))
		self->loss = self->fault;

	if (self->loss == SIM_FAULT_MISSING)
		error_set(err, ERROR_NO_DEVICE,
			  "the device sim does not exist or has been removed; connect it again");
	else if (self->loss == SIM_FAULT_NO_PERMISSION)
		error_set(err, ERROR_NO_DEVICE,
			  "the user has no permission for the device sim, which belongs to the "
			  "group \"spi\"; add the user to that group");
	else if (self->loss == SIM_FAULT_LINE_HELD)
		error_set(err, ERROR_NO_DEVICE,
			  "the %s line is held by \"another-program\"; stop that program or "
			  "overlay, or use another line",
			  line_names[first_line < 0 ? LINE_CS : first_line]);
	else
		return 0;
	module_excuse(self->sim->module);
	return -1;
}

static int check_message(const struct sim_port *self, const struct port_transfer *transfers,
			 size_t count, struct error *err)
{
	size_t sent = 0, received = 0;

	for (const struct port_transfer *t = transfers; t < transfers + count; t++) {
		size_t blocks = (t->length + PORT_TRANSFER_ALIGN - 1) / PORT_TRANSFER_ALIGN;

		if (!t->tx == !t->rx || t->speed_hz == 0 ||
		    (t->lanes != 1 && t->lanes != self->port.lanes))
			return error_set(err, ERROR_DEVICE,
					 "an SPI transfer on sim failed (Invalid argument)");
		*(t->tx ? &sent : &received) += blocks * PORT_TRANSFER_ALIGN;
	}
	if (count > PORT_MAX_TRANSFERS || MAX(sent, received) > self->port.message_limit)
		return error_set(err, ERROR_DEVICE,
				 "an SPI transfer on sim failed (Message too long)");
	return 0;
}

/* An injected error waits for pixels, so that it falls in the middle of a frame. */
static int fail_among_pixels(struct sim_port *self, uint64_t pixel_bytes_before, const char *what,
			     struct error *err)
{
	struct module *module = self->sim->module;

	if (self->fault != SIM_FAULT_SPI_ERROR ||
	    module_state(module)->pixel_bytes == pixel_bytes_before)
		return 0;
	module_excuse(module);
	return error_set(err, ERROR_DEVICE,
			 "%s on sim failed (Input/output error); see the kernel's log, and try a "
			 "lower speed-hz",
			 what);
}

static int run_transfer(struct sim_port *self, const struct port_transfer *transfer,
			struct error *err)
{
	struct sim *sim = self->sim;
	struct spi_clock clock = { transfer->speed_hz, transfer->lanes,
				   sim->settings->model->spi_mode };
	uint64_t pixel_bytes = module_state(sim->module)->pixel_bytes;
	size_t step =
		self->fault == SIM_FAULT_SPI_ERROR ? (transfer->length + 1) / 2 : transfer->length;

	for (size_t done = 0; done < transfer->length; done += step) {
		step = MIN(step, transfer->length - done);
		advance(sim, (uint64_t)(8.0 * step * NSEC_PER_SEC / clock.hz / clock.lanes));
		sim->counts.bytes += step;
		if (transfer->tx)
			module_write(sim->module, transfer->tx + done, step, clock);
		else
			module_read(sim->module, transfer->rx + done, step, clock);
		if (fail_among_pixels(self, pixel_bytes, "an SPI transfer", err) < 0)
			return -1;
	}
	return 0;
}

static int transfer(struct port *port, const struct port_transfer *transfers, size_t count,
		    struct error *err)
{
	struct sim_port *self = enter(port);
	struct sim *sim = self->sim;
	int result = 0;

	hang_if_told(self);
	sim->counts.calls++;
	if (check_reachable(self, err) < 0 || check_message(self, transfers, count, err) < 0)
		return leave(self, -1);
	for (size_t i = 0; i < count && result == 0; i++) {
		result = run_transfer(self, &transfers[i], err);
		if (transfers[i].deselect_after)
			module_deselect(sim->module);
	}
	module_deselect(sim->module);
	pace_settle_in_batches(&sim->pace);
	return leave(self, result);
}

static int set_lines(struct port *port, uint32_t mask, uint32_t levels, struct error *err)
{
	struct sim_port *self = (struct sim_port *)port;
	struct sim *sim = self->sim;
	uint32_t changed = (self->levels ^ levels) & mask & port->lines;
	bool parallel = port->lines & LINE_BIT(LINE_D0);
	uint32_t strobe = LINE_BIT(sim->settings->interface == INTERFACE_8080 ? LINE_WR : LINE_RD);

	if (!changed) {
		self->fault = sim_get_fault(sim);
		return check_reachable(self, err);
	}
	enter(port);
	if (parallel)
		hang_if_told(self);
	/* On SPI, D/C has a request of its own, since panels may share it. */
	sim->counts.calls +=
		!parallel && changed & LINE_BIT(LINE_DC) && changed != LINE_BIT(LINE_DC) ? 2 : 1;
	if (check_reachable(self, err) < 0)
		return leave(self, -1);

	uint64_t pixel_bytes = module_state(sim->module)->pixel_bytes;

	self->levels ^= changed;
	sim->counts.bytes += (changed & self->levels & strobe) != 0;
	module_set_lines(sim->module, self->levels);
	return leave(self, fail_among_pixels(self, pixel_bytes, "a write to the bus", err));
}

/* Returns 1 once `line` is at `level`, or 0 after using up `timeout`. */
static int run_until_level(struct sim *sim, enum line line, bool level, uint64_t *timeout)
{
	while (module_level(sim->module, line) != level) {
		uint64_t now = sim->pace.now / NSEC_PER_USEC;
		uint64_t step = MIN(module_next_change(sim->module, line) - now, *timeout);

		if (*timeout == 0)
			return 0;
		wait_for(sim, step);
		*timeout -= step;
	}
	return 1;
}

static int wait_level(struct port *port, enum line line, bool level, uint64_t timeout,
		      struct error *err)
{
	struct sim_port *self = enter(port);
	struct sim *sim = self->sim;

	sim->counts.calls++;
	if (check_reachable(self, err) < 0)
		return leave(self, -1);
	if (timeout > 0 && module_level(sim->module, line) != level) {
		sim->counts.calls += CALLS_PER_EDGE * (self->busy_edge_queued ? 2 : 1);
		self->busy_edge_queued = false;
		self->busy_level = level;
	}
	return leave(self, run_until_level(sim, line, level, &timeout));
}

static int wait_edge(struct port *port, enum line line, uint64_t timeout, struct error *err)
{
	struct sim_port *self = enter(port);
	struct sim *sim = self->sim;

	sim->counts.calls += 4; /* poll and read, for the old edges and then for the new one */
	if (check_reachable(self, err) < 0)
		return leave(self, -1);
	return leave(self, run_until_level(sim, line, false, &timeout) &&
				   run_until_level(sim, line, true, &timeout));
}

static void sleep_for(struct port *port, uint64_t usec)
{
	struct sim_port *self = enter(port);

	self->sim->counts.delay += usec;
	wait_for(self->sim, usec);
	leave(self, 0);
}

/* A simulated module has its bus to itself. */
static void lock_or_unlock(struct port *port G_GNUC_UNUSED)
{
}

static void close_port(struct port *port)
{
	struct sim_port *self = enter(port);
	struct error unreachable;

	if (check_reachable(self, &unreachable) == 0)
		module_release(self->sim->module);
	leave(self, 0);
	g_free(self);
}

struct port *sim_open_port(struct sim *sim, struct error *err)
{
	static const struct port_ops ops = {
		.transfer = transfer,
		.set_lines = set_lines,
		.wait_level = wait_level,
		.wait_edge = wait_edge,
		.sleep = sleep_for,
		.lock = lock_or_unlock,
		.unlock = lock_or_unlock,
		.close = close_port,
	};
	const struct panel_settings *settings = sim->settings;
	g_autofree struct sim_port *self = g_new0(struct sim_port, 1);

	self->port = (struct port){
		.ops = &ops,
		.lines = settings->wired,
		.message_limit = MESSAGE_LIMIT,
		.lanes = settings->interface == INTERFACE_QSPI ? settings->sim.lanes : 1,
		.can_read = settings->half_duplex,
	};
	self->sim = sim;
	self->levels = port_initial_levels(settings->interface);
	enter(&self->port);
	if (check_reachable(self, err) < 0)
		return NULL;
	module_set_lines(sim->module, self->levels);
	self->busy_level = module_level(sim->module, LINE_BUSY);
	leave(self, 0);
	return &g_steal_pointer(&self)->port;
}
