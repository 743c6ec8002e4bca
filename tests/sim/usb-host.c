// SPDX-License-Identifier: GPL-2.0-only
/*
 * A USB host controller with one socket, under the kernel's own usbcore and serial drivers.
 *
 * A transfer waits for the next 1 ms frame. The adapter in the socket powers the display.
 */

#include <linux/usb.h>
#include <linux/usb/hcd.h>

#include "compat.h"
#include "usb.h"

#define FRAME_NS	NSEC_PER_MSEC
/* The host retries a stuck adapter only once in this many frames, to keep the tests quick. */
#define STUCK_FRAMES	50

struct sim_host {
	struct usb_hcd *hcd;
	struct hrtimer frame;

	spinlock_t lock;	/* the rest */
	struct sim_adapter adapter;
	struct list_head transfers;
	u16 status, change;	/* of the socket */
	bool plugged;
};

struct sim_transfer {
	struct list_head node;
	struct urb *urb;
	ktime_t not_before;
};

static struct sim_host *to_sim_host(struct usb_hcd *hcd)
{
	return (struct sim_host *)hcd->hcd_priv;
}

static void sim_host_schedule(struct sim_host *host, unsigned int frames)
{
	hrtimer_start(&host->frame, (div_u64(ktime_get_ns(), FRAME_NS) + frames) * FRAME_NS,
		      HRTIMER_MODE_ABS);
}

static int sim_host_control(struct sim_host *host, struct urb *urb)
{
	u32 len = min_t(u32, urb->transfer_buffer_length, SIM_USB_REPLY_MAX);
	u8 data[SIM_USB_REPLY_MAX] = {};
	int ret;

	if (len && usb_urb_dir_out(urb))
		memcpy(data, urb->transfer_buffer, len);
	ret = sim_adapter_control(&host->adapter, urb->setup_packet, data);
	if (ret < 0)
		return ret;

	urb->actual_length = min_t(u32, ret, len);
	if (len && usb_urb_dir_in(urb))
		memcpy(urb->transfer_buffer, data, urb->actual_length);
	return 0;
}

static int sim_host_out(struct sim_host *host, struct urb *urb)
{
	struct sim *sim = host->adapter.sim;

	if (READ_ONCE(sim->stalled))
		return -EPIPE;

	if (atomic_read(&sim->packets) + 1 == READ_ONCE(sim->failing_packet)) {
		atomic_inc(&sim->packets);
		return -EPROTO;
	}

	if (!sim_adapter_out(&host->adapter, urb->transfer_buffer, urb->transfer_buffer_length))
		return -EINPROGRESS;
	atomic_inc(&sim->packets);
	urb->actual_length = urb->transfer_buffer_length;
	return 0;
}

/* The status of a transfer after this frame */
static int sim_host_serve(struct sim_host *host, struct sim_transfer *transfer)
{
	struct urb *urb = transfer->urb;

	if (urb->unlinked)
		return urb->unlinked;
	if (!(host->status & USB_PORT_STAT_ENABLE))
		return -EPROTO;
	if (ktime_before(ktime_get(), transfer->not_before))
		return -EINPROGRESS;
	if (usb_pipecontrol(urb->pipe))
		return sim_host_control(host, urb);
	if (usb_urb_dir_out(urb))
		return sim_host_out(host, urb);
	if (!usb_pipebulk(urb->pipe) || !host->adapter.noise)
		return -EINPROGRESS;

	urb->actual_length = sim_adapter_in(&host->adapter, urb->transfer_buffer);
	return 0;
}

static enum hrtimer_restart sim_host_frame(struct hrtimer *timer)
{
	struct sim_host *host = container_of(timer, struct sim_host, frame);
	struct sim_transfer *transfer, *next;
	bool waiting = false;
	LIST_HEAD(ended);
	int status;

	spin_lock(&host->lock);
	list_for_each_entry_safe(transfer, next, &host->transfers, node) {
		struct urb *urb = transfer->urb;
		bool data_out = usb_pipebulk(urb->pipe) && usb_urb_dir_out(urb);

		/* Data for the display stays in order. */
		if (data_out && waiting && !urb->unlinked)
			continue;

		status = sim_host_serve(host, transfer);
		if (status == -EINPROGRESS) {
			waiting |= data_out;
			continue;
		}
		urb->status = status;
		usb_hcd_unlink_urb_from_ep(host->hcd, urb);
		list_move_tail(&transfer->node, &ended);
	}
	if (waiting || !list_empty(&ended))
		sim_host_schedule(host, READ_ONCE(host->adapter.sim->stuck) ? STUCK_FRAMES : 1);
	spin_unlock(&host->lock);

	list_for_each_entry_safe(transfer, next, &ended, node) {
		usb_hcd_giveback_urb(host->hcd, transfer->urb, transfer->urb->status);
		kfree(transfer);
	}
	return HRTIMER_NORESTART;
}

static int sim_host_enqueue(struct usb_hcd *hcd, struct urb *urb, gfp_t gfp)
{
	struct sim_transfer *transfer = kzalloc(sizeof(*transfer), gfp);
	struct sim_host *host = to_sim_host(hcd);
	struct sim *sim = host->adapter.sim;
	unsigned long flags;
	int ret;

	if (!transfer)
		return -ENOMEM;

	spin_lock_irqsave(&host->lock, flags);
	ret = usb_hcd_link_urb_to_ep(hcd, urb);
	if (ret) {
		kfree(transfer);
	} else {
		if (sim->holds && usb_pipebulk(urb->pipe) && usb_urb_dir_out(urb)) {
			sim->holds--;
			transfer->not_before = ktime_add_us(ktime_get(), sim->hold_us);
		}
		transfer->urb = urb;
		list_add_tail(&transfer->node, &host->transfers);
		sim_host_schedule(host, 1);
	}
	spin_unlock_irqrestore(&host->lock, flags);
	return ret;
}

static int sim_host_dequeue(struct usb_hcd *hcd, struct urb *urb, int status)
{
	struct sim_host *host = to_sim_host(hcd);
	unsigned long flags;
	int ret;

	spin_lock_irqsave(&host->lock, flags);
	ret = usb_hcd_check_unlink_urb(hcd, urb, status);
	if (!ret)
		sim_host_schedule(host, 1);
	spin_unlock_irqrestore(&host->lock, flags);
	return ret;
}

static int sim_host_hub_status(struct usb_hcd *hcd, char *buf)
{
	buf[0] = READ_ONCE(to_sim_host(hcd)->change) ? BIT(1) : 0;
	return !!buf[0];
}

/* A feature's number is the number of its bit. The numbers of the changes start at 16. */
static void sim_host_set_feature(struct sim_host *host, u16 feature, bool on)
{
	if (feature >= USB_PORT_FEAT_C_CONNECTION) {
		host->change &= ~BIT(feature - USB_PORT_FEAT_C_CONNECTION);
	} else if (feature == USB_PORT_FEAT_RESET) {
		host->status &= ~USB_PORT_STAT_SUSPEND;
		host->status |= host->plugged ? USB_PORT_STAT_ENABLE : 0;
		host->change |= USB_PORT_STAT_C_RESET;
		sim_adapter_reset(&host->adapter);
	} else if (on) {
		host->status |= BIT(feature);
	} else {
		host->status &= ~BIT(feature);
	}
}

static int sim_host_hub_control(struct usb_hcd *hcd, u16 request, u16 value, u16 index, char *buf,
				u16 len)
{
	static const u8 hub[] = { 9, USB_DT_HUB, 1, HUB_CHAR_NO_LPSM | HUB_CHAR_NO_OCPM, 0, 0, 0,
				  0, 0xff };
	bool for_port = (request >> 8 & USB_RECIP_MASK) == USB_RECIP_OTHER;
	struct sim_host *host = to_sim_host(hcd);
	u8 code = request;
	unsigned long flags;

	spin_lock_irqsave(&host->lock, flags);
	if (code == USB_REQ_GET_DESCRIPTOR) {
		memcpy(buf, hub, sizeof(hub));
	} else if (for_port && code == USB_REQ_GET_STATUS) {
		((__le16 *)buf)[0] = cpu_to_le16(host->status | host->plugged);
		((__le16 *)buf)[1] = cpu_to_le16(host->change);
	} else if (for_port) {
		sim_host_set_feature(host, value, code == USB_REQ_SET_FEATURE);
	} else {
		memset(buf, 0, len);
	}
	spin_unlock_irqrestore(&host->lock, flags);
	return 0;
}

static int sim_host_start(struct usb_hcd *hcd)
{
	hcd->uses_new_polling = 1;
	return 0;
}

static void sim_host_stop(struct usb_hcd *hcd)
{
	hrtimer_cancel(&to_sim_host(hcd)->frame);
}

static int sim_host_nothing(struct usb_hcd *hcd)
{
	return 0;
}

static const struct hc_driver sim_host_driver = {
	.description = "lcd-sim",
	.hcd_priv_size = sizeof(struct sim_host),
	.flags = HCD_USB11,
	.start = sim_host_start,
	.stop = sim_host_stop,
	.urb_enqueue = sim_host_enqueue,
	.urb_dequeue = sim_host_dequeue,
	.get_frame_number = sim_host_nothing,
	.hub_status_data = sim_host_hub_status,
	.hub_control = sim_host_hub_control,
	.bus_suspend = sim_host_nothing,
	.bus_resume = sim_host_nothing,
};

/* The adapter and its display lose their power, and get it back if they are @plugged in. */
static void sim_host_cycle(struct sim *sim, bool plugged)
{
	struct sim_host *host = sim->usb;

	lockdep_assert_held(&sim->lock);

	sim_power(sim, false, 0);
	sim_power(sim, plugged, ktime_get());

	spin_lock_irq(&host->lock);
	host->plugged = plugged;
	host->status &= USB_PORT_STAT_POWER;
	host->change |= USB_PORT_STAT_C_CONNECTION;
	sim_adapter_reset(&host->adapter);
	spin_unlock_irq(&host->lock);
}

void sim_usb_plug(struct sim *sim, bool plugged)
{
	sim_host_cycle(sim, plugged);
	usb_hcd_resume_root_hub(sim->usb->hcd);
	usb_hcd_poll_rh_status(sim->usb->hcd);
}

void sim_usb_resume(struct sim *sim)
{
	if (!device_property_present(sim->dev, "sim,cuts-power"))
		return;

	mutex_lock(&sim->lock);
	sim_host_cycle(sim, sim->usb->plugged);
	mutex_unlock(&sim->lock);
	usb_root_hub_lost_power(sim->usb->hcd->self.root_hub);
}

static void sim_host_put(void *hcd)
{
	usb_put_hcd(hcd);
}

static void sim_host_remove(void *hcd)
{
	usb_remove_hcd(hcd);
}

int sim_usb_add(struct sim *sim)
{
	struct sim_host *host;
	struct usb_hcd *hcd;
	int ret;

	sim->tx = sim_tx_add(sim);
	hcd = sim->tx ? usb_create_hcd(&sim_host_driver, sim->dev, dev_name(sim->dev)) : NULL;
	if (!hcd)
		return -ENOMEM;

	/* usb_create_hcd() has taken the driver data, but only PCI controllers need it. */
	dev_set_drvdata(sim->dev, sim);
	hcd->skip_phy_initialization = 1;
	host = to_sim_host(hcd);
	host->hcd = hcd;
	host->plugged = true;
	spin_lock_init(&host->lock);
	INIT_LIST_HEAD(&host->transfers);
	sim_hrtimer_setup(&host->frame, sim_host_frame);
	sim->usb = host;

	ret = devm_add_action_or_reset(sim->dev, sim_host_put, hcd);
	if (ret)
		return ret;

	ret = sim_adapter_init(&host->adapter, sim);
	if (ret)
		return ret;

	return usb_add_hcd(hcd, 0, 0) ?: devm_add_action_or_reset(sim->dev, sim_host_remove, hcd);
}
