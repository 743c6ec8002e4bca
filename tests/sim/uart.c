// SPDX-License-Identifier: GPL-2.0-only
/* A serdev controller that queues like a real UART and takes real wire time. */

#include <linux/property.h>
#include <linux/serdev.h>
#include <linux/workqueue.h>

#include "compat.h"
#include "sim.h"

#define QUEUE	256

/* All under the simulator's lock */
struct sim_uart {
	struct sim *sim;
	struct serdev_controller *ctrl;
	struct work_struct shifter;
	u32 baud, max_baud;
	bool flow_control;
	ktime_t idle_at;
	unsigned int head, tail;
	struct {
		u8 byte;
		u32 baud;
		ktime_t end;
	} queue[QUEUE];
};

static struct sim_uart *to_uart(struct serdev_controller *ctrl)
{
	return serdev_controller_get_drvdata(ctrl);
}

static void sim_uart_shift(struct work_struct *work)
{
	struct sim_uart *uart = container_of(work, struct sim_uart, shifter);
	struct sim *sim = uart->sim;

	mutex_lock(&sim->lock);
	for (; uart->tail != uart->head; uart->tail++) {
		typeof(uart->queue[0]) frame = uart->queue[uart->tail % QUEUE];

		mutex_unlock(&sim->lock);
		sim_sleep_until(frame.end);
		mutex_lock(&sim->lock);

		/* The module has no CTS to give. */
		if (uart->flow_control)
			sim->counts.wrong_mode++;
		else if (frame.baud != sim->baud || uart->baud != sim->baud)
			sim->counts.wrong_baud++;
		else
			sim_receive(sim, frame.byte, frame.end);
	}
	mutex_unlock(&sim->lock);
}

static sim_serdev_ssize_t sim_uart_write(struct serdev_controller *ctrl, const u8 *buf, size_t len)
{
	struct sim_uart *uart = to_uart(ctrl);
	struct sim *sim = uart->sim;
	ktime_t start, end;
	size_t i;

	mutex_lock(&sim->lock);
	start = max(uart->idle_at, ktime_get());
	end = start;
	for (i = 0; i < len && !sim->stuck && uart->head - uart->tail < QUEUE; i++) {
		typeof(uart->queue[0]) *frame = &uart->queue[uart->head++ % QUEUE];

		end = ktime_add_ns(end, div_u64(10ULL * NSEC_PER_SEC, uart->baud));
		frame->byte = buf[i];
		frame->baud = uart->baud;
		frame->end = end;
	}
	uart->idle_at = end;
	sim_count_transfer(sim, start, end);
	mutex_unlock(&sim->lock);

	queue_work(system_unbound_wq, &uart->shifter);
	return i;
}

/* The serial core polls for an empty transmitter, a jiffy at a time. */
static void sim_uart_drain(struct serdev_controller *ctrl, long timeout)
{
	struct sim_uart *uart = to_uart(ctrl);
	bool empty;

	do {
		schedule_timeout_uninterruptible(1);
		mutex_lock(&uart->sim->lock);
		empty = uart->head == uart->tail;
		uart->sim->counts.drains += empty;
		mutex_unlock(&uart->sim->lock);
	} while (!empty);
}

static unsigned int sim_uart_set_baud(struct serdev_controller *ctrl, unsigned int baud)
{
	struct sim_uart *uart = to_uart(ctrl);

	baud = min(baud, uart->max_baud);
	mutex_lock(&uart->sim->lock);
	uart->baud = baud;
	mutex_unlock(&uart->sim->lock);
	return baud;
}

static void sim_uart_set_flow_control(struct serdev_controller *ctrl, bool on)
{
	struct sim_uart *uart = to_uart(ctrl);

	mutex_lock(&uart->sim->lock);
	uart->flow_control = on;
	mutex_unlock(&uart->sim->lock);
}

/* As a tty-backed port does, start with flow control, and at a rate of its own. */
static int sim_uart_open(struct serdev_controller *ctrl)
{
	sim_uart_set_baud(ctrl, 38400);
	sim_uart_set_flow_control(ctrl, true);
	return 0;
}

/* Whatever is still queued is lost. */
static void sim_uart_close(struct serdev_controller *ctrl)
{
	sim_uart_set_baud(ctrl, 1);
	flush_work(&to_uart(ctrl)->shifter);
}

static const struct serdev_controller_ops sim_uart_ops = {
	.open = sim_uart_open,
	.close = sim_uart_close,
	.write_buf = sim_uart_write,
	.wait_until_sent = sim_uart_drain,
	.set_baudrate = sim_uart_set_baud,
	.set_flow_control = sim_uart_set_flow_control,
};

static void sim_uart_remove(void *ctrl)
{
	serdev_controller_remove(ctrl);
	serdev_controller_put(ctrl);
}

int sim_uart_add(struct sim *sim)
{
	struct sim_uart *uart = devm_kzalloc(sim->dev, sizeof(*uart), GFP_KERNEL);
	int ret;

	if (!uart)
		return -ENOMEM;

	uart->sim = sim;
	uart->max_baud = 4000000;
	device_property_read_u32(sim->dev, "sim,max-baud", &uart->max_baud);
	INIT_WORK(&uart->shifter, sim_uart_shift);

	uart->ctrl = sim_serdev_alloc(sim->dev);
	if (!uart->ctrl)
		return -ENOMEM;

	uart->ctrl->ops = &sim_uart_ops;
	serdev_controller_set_drvdata(uart->ctrl, uart);
	ret = serdev_controller_add(uart->ctrl);
	if (ret) {
		serdev_controller_put(uart->ctrl);
		return ret;
	}
	return devm_add_action_or_reset(sim->dev, sim_uart_remove, uart->ctrl);
}
