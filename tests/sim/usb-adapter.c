// SPDX-License-Identifier: GPL-2.0-only
/*
 * The chips of five USB serial adapters, as far as their drivers need them.
 *
 * A chip sends at the rate that its driver has really given it. It starts to send up to
 * "sim,latency-us" after it has acknowledged a packet, and its receive pin picks up noise.
 */

#include <linux/property.h>
#include <linux/usb/cdc.h>

#include "usb.h"

/* The smallest buffer of the five chips, which is the CH340's */
#define BUFFER		32
/* Until its driver sets a rate, a chip uses a rate that no display supports. */
#define RESET_BAUD	4800

/* An interface has a number, an alternative, its endpoints, a class and a subclass. */
static const u8 bulk_only[] = {
	9, USB_DT_INTERFACE, 0, 0, 2, USB_CLASS_VENDOR_SPEC, 0, 0, 0,
	7, USB_DT_ENDPOINT, 0x82, USB_ENDPOINT_XFER_BULK, 64, 0, 0,
	7, USB_DT_ENDPOINT, 0x02, USB_ENDPOINT_XFER_BULK, 64, 0, 0,
};

static const u8 with_interrupt[] = {
	9, USB_DT_INTERFACE, 0, 0, 3, USB_CLASS_VENDOR_SPEC, 0, 0, 0,
	7, USB_DT_ENDPOINT, 0x82, USB_ENDPOINT_XFER_BULK, 32, 0, 0,
	7, USB_DT_ENDPOINT, 0x02, USB_ENDPOINT_XFER_BULK, 32, 0, 0,
	7, USB_DT_ENDPOINT, 0x81, USB_ENDPOINT_XFER_INT, 8, 0, 1,
};

static const u8 communications[] = {
	9, USB_DT_INTERFACE, 0, 0, 1, USB_CLASS_COMM, USB_CDC_SUBCLASS_ACM, 0, 0,
	5, USB_DT_CS_INTERFACE, USB_CDC_HEADER_TYPE, 0x10, 0x01,
	4, USB_DT_CS_INTERFACE, USB_CDC_ACM_TYPE, USB_CDC_CAP_LINE,
	5, USB_DT_CS_INTERFACE, USB_CDC_UNION_TYPE, 0, 1,
	7, USB_DT_ENDPOINT, 0x81, USB_ENDPOINT_XFER_INT, 8, 0, 1,
	9, USB_DT_INTERFACE, 1, 0, 2, USB_CLASS_CDC_DATA, 0, 0, 0,
	7, USB_DT_ENDPOINT, 0x82, USB_ENDPOINT_XFER_BULK, 64, 0, 0,
	7, USB_DT_ENDPOINT, 0x02, USB_ENDPOINT_XFER_BULK, 64, 0, 0,
};

/* A request to the chip. Its data is all zeros if it is for the chip to fill in. */
struct sim_request {
	u8 code;
	u16 value, index;
	u8 *data;
};

struct sim_chip {
	const char *driver;
	u16 vendor, product, release;
	const u8 *interfaces;
	size_t size;
	void (*obey)(struct sim_adapter *adapter, const struct sim_request *request);
	unsigned int status_bytes;	/* at the start of each packet to the host */
};

static u32 sim_u32(const u8 *data)
{
	return data[0] | data[1] << 8 | data[2] << 16 | data[3] << 24;
}

/* A chip that is given a rate, and not a divisor, runs 2% slow. */
static void sim_set_baud(struct sim_adapter *adapter, u32 baud)
{
	sim_tx_set_rate(adapter->sim->tx, 100 * clamp(baud, 1U, 12000000U), 102);
}

/* The low two bits of @mask say which lines to set: DTR, and then RTS. */
static void sim_set_lines(struct sim_adapter *adapter, u8 lines, u8 mask)
{
	struct sim *sim = adapter->sim;

	WRITE_ONCE(sim->modem_lines, (sim->modem_lines & ~mask) | (lines & mask & 3));
}

static bool sim_adapter_empty(struct sim_adapter *adapter)
{
	return !ktime_before(ktime_get(), adapter->sim->tx->idle_at);
}

static void sim_ch341(struct sim_adapter *adapter, const struct sim_request *request)
{
	struct sim_tx *tx = adapter->sim->tx;
	u16 index = request->index;

	if (request->code == 0x5f)
		request->data[0] = 0x31;
	else if (request->code == 0xa4)
		sim_set_lines(adapter, ~request->value >> 5, 3);
	else if (request->code == 0x9a && request->value == 0x2518)
		tx->is_8n1 = index == 0xc3;
	else if (request->code == 0x9a && request->value == 0x1312)
		sim_tx_set_rate(tx, 48000000,
				(256 - (index >> 8)) << (12 - 3 * (index & 3) - !!(index & 4)));
}

static void sim_cp210x(struct sim_adapter *adapter, const struct sim_request *request)
{
	if (request->code == 0xff && request->value == 0x370b)
		request->data[0] = 2;
	else if (request->code == 0x03)
		adapter->sim->tx->is_8n1 = request->value == 0x0800;
	else if (request->code == 0x07)
		sim_set_lines(adapter, request->value, request->value >> 8);
	else if (request->code == 0x10)
		request->data[12] = !sim_adapter_empty(adapter);
	else if (request->code == 0x1e)
		sim_set_baud(adapter, sim_u32(request->data));
}

static void sim_ftdi(struct sim_adapter *adapter, const struct sim_request *request)
{
	/* The eighths of the divisor, by their code */
	static const u8 eighths[] = { 0, 4, 2, 1, 3, 5, 6, 7 };
	u16 value = request->value;

	if (request->code == 1)
		sim_set_lines(adapter, value, value >> 8);
	else if (request->code == 3)
		sim_tx_set_rate(adapter->sim->tx, 8 * 3000000,
				8 * (value & 0x3fff) +
				eighths[value >> 14 | (request->index & 1) << 2]);
	else if (request->code == 4)
		adapter->sim->tx->is_8n1 = value == 8;
	else if (request->code == 5)
		request->data[1] = sim_adapter_empty(adapter) ? 0x60 : 0;
}

/* The PL2303 has these requests too, and its driver sends the displays' rates unchanged. */
static void sim_cdc(struct sim_adapter *adapter, const struct sim_request *request)
{
	u8 *coding = adapter->line_coding;

	if (request->code == USB_CDC_REQ_SET_CONTROL_LINE_STATE) {
		sim_set_lines(adapter, request->value, 3);
	} else if (request->code == USB_CDC_REQ_GET_LINE_CODING) {
		memcpy(request->data, coding, sizeof(adapter->line_coding));
	} else if (request->code == USB_CDC_REQ_SET_LINE_CODING) {
		memcpy(coding, request->data, sizeof(adapter->line_coding));
		sim_set_baud(adapter, sim_u32(coding));
		adapter->sim->tx->is_8n1 = !coding[4] && !coding[5] && coding[6] == 8;
	}
}

static const struct sim_chip chips[] = {
	{ "ch341", 0x1a86, 0x7523, 0x0264, with_interrupt, sizeof(with_interrupt), sim_ch341 },
	{ "cp210x", 0x10c4, 0xea60, 0x0100, bulk_only, sizeof(bulk_only), sim_cp210x },
	{ "pl2303", 0x067b, 0x2303, 0x0300, with_interrupt, sizeof(with_interrupt), sim_cdc },
	{ "ftdi_sio", 0x0403, 0x6001, 0x0600, bulk_only, sizeof(bulk_only), sim_ftdi, 2 },
	{ "cdc_acm", 0x1209, 0x0001, 0x0100, communications, sizeof(communications), sim_cdc },
};

static int sim_describe_device(struct sim_adapter *adapter, u8 *data)
{
	const struct sim_chip *chip = adapter->chip;
	const u8 device[USB_DT_DEVICE_SIZE] = {
		sizeof(device), USB_DT_DEVICE, 0x10, 0x01, 0, 0, 0, 64,		/* USB 1.1 */
		chip->vendor, chip->vendor >> 8, chip->product, chip->product >> 8,
		chip->release, chip->release >> 8,
		0, 1, adapter->serial ? 2 : 0,		/* the numbers of its strings */
		1,
	};

	memcpy(data, device, sizeof(device));
	return sizeof(device);
}

static int sim_describe_configuration(const struct sim_chip *chip, u8 *data)
{
	const u8 config[USB_DT_CONFIG_SIZE] = {
		sizeof(config), USB_DT_CONFIG, sizeof(config) + chip->size, 0,
		chip->interfaces == communications ? 2 : 1, 1, 0,
		USB_CONFIG_ATT_ONE | USB_CONFIG_ATT_WAKEUP, 50,
	};

	memcpy(data, config, sizeof(config));
	memcpy(data + sizeof(config), chip->interfaces, chip->size);
	return sizeof(config) + chip->size;
}

/* String 0 lists the languages, and the others are UTF-16. */
static int sim_describe_string(struct sim_adapter *adapter, u8 number, u8 *data)
{
	const char *text = number == 2 ? adapter->serial : number ? adapter->chip->driver : "\x09";
	int len = 2;

	for (; *text && len < SIM_USB_REPLY_MAX; len += 2)
		data[len] = *text++;
	data[0] = len;
	data[1] = USB_DT_STRING;
	data[3] = number ? 0 : 0x04;
	return len;
}

/* @data has SIM_USB_REPLY_MAX bytes. Returns how many of them are valid, or -EPIPE. */
int sim_adapter_control(struct sim_adapter *adapter, const u8 *setup, u8 *data)
{
	const struct sim_request request = {
		setup[1], setup[2] | setup[3] << 8, setup[4] | setup[5] << 8, data
	};

	if ((setup[0] & USB_TYPE_MASK) != USB_TYPE_STANDARD) {
		adapter->chip->obey(adapter, &request);
		adapter->noise = true;
	} else if (request.code == USB_REQ_GET_DESCRIPTOR) {
		switch (request.value >> 8) {
		case USB_DT_DEVICE:
			return sim_describe_device(adapter, data);
		case USB_DT_CONFIG:
			return sim_describe_configuration(adapter->chip, data);
		case USB_DT_STRING:
			return sim_describe_string(adapter, request.value, data);
		default:
			return -EPIPE;
		}
	}
	return SIM_USB_REPLY_MAX;
}

/* A packet for the display. If the chip has no room, it refuses, and the host tries again. */
bool sim_adapter_out(struct sim_adapter *adapter, const u8 *packet, unsigned int len)
{
	struct sim *sim = adapter->sim;
	ktime_t now = ktime_get(), start = ktime_add_ns(now, sim_latency_ns(sim));
	s64 room = BUFFER - min_t(int, len, BUFFER);
	unsigned int i;

	if (READ_ONCE(sim->stuck) || ktime_sub(sim->tx->idle_at, now) > room * sim->tx->byte_ns)
		return false;

	for (i = 0; i < len; i++)
		sim_tx_send(sim->tx, packet[i], i == 0, start);
	adapter->noise = true;
	return true;
}

/* The noise has a newline, XOFF and a prefix, which a badly set up tty would obey or echo. */
int sim_adapter_in(struct sim_adapter *adapter, u8 *packet)
{
	unsigned int status = adapter->chip->status_bytes;

	adapter->noise = false;
	memset(packet, 0, status);
	memcpy(packet + status, "?\n\x13\xfe", 4);
	return status + 4;
}

void sim_adapter_reset(struct sim_adapter *adapter)
{
	memset(adapter->line_coding, 0, sizeof(adapter->line_coding));
	sim_set_baud(adapter, RESET_BAUD);
	sim_set_lines(adapter, 0, 3);
	adapter->sim->tx->is_8n1 = true;
	adapter->noise = false;
}

int sim_adapter_init(struct sim_adapter *adapter, struct sim *sim)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(chips); i++)
		if (device_property_match_string(sim->dev, "sim,usb", chips[i].driver) == 0)
			adapter->chip = &chips[i];
	if (!adapter->chip)
		return dev_err_probe(sim->dev, -EINVAL, "sim,usb names no adapter\n");

	adapter->sim = sim;
	device_property_read_string(sim->dev, "sim,serial", &adapter->serial);
	sim_adapter_reset(adapter);
	return 0;
}
