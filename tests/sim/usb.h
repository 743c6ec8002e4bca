/* SPDX-License-Identifier: GPL-2.0-only */
/* A USB serial adapter, between usb-host.c and the display. */
#ifndef SIM_USB_H
#define SIM_USB_H

#include <linux/usb/ch9.h>

#include "sim.h"

#define SIM_USB_REPLY_MAX	128

struct sim_chip;

/* The host controller's lock protects this. */
struct sim_adapter {
	struct sim *sim;
	const struct sim_chip *chip;
	const char *serial;
	u8 line_coding[7];
	bool noise;		/* has come in on the receive pin */
};

/* usb-adapter.c */
int sim_adapter_init(struct sim_adapter *adapter, struct sim *sim);
void sim_adapter_reset(struct sim_adapter *adapter);
int sim_adapter_control(struct sim_adapter *adapter, const u8 *setup, u8 *data);
bool sim_adapter_out(struct sim_adapter *adapter, const u8 *packet, unsigned int len);
int sim_adapter_in(struct sim_adapter *adapter, u8 *packet);

#endif
