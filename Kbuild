# SPDX-License-Identifier: GPL-2.0-only
# Outside the kernel tree there is no Kconfig, so build each part that the kernel supports.

export CONFIG_NHD_LCD		:= m
export CONFIG_NHD_LCD_I2C	:= $(if $(CONFIG_I2C),m)
export CONFIG_NHD_LCD_SPI	:= $(if $(CONFIG_SPI_MASTER),m)
export CONFIG_NHD_LCD_SERDEV	:= $(if $(CONFIG_SERIAL_DEV_BUS),m)
export CONFIG_NHD_LCD_PORT	:= m

# For compat.h: 1 if the header $1 declares the function or member $2, and otherwise 0
nhd-lcd-has = $(if $(shell grep -E '\<$2[()]+struct ' $(srctree)/include/linux/$1),1,0)
subdir-ccflags-y += -DNHD_HAVE_HRTIMER_SETUP=$(call nhd-lcd-has,hrtimer.h,hrtimer_setup)
subdir-ccflags-y += -DNHD_HAVE_PROBE_NEW=$(call nhd-lcd-has,i2c.h,probe_new)
subdir-ccflags-y += -DNHD_HAVE_CONTROLS_DEVICE=$(call nhd-lcd-has,backlight.h,controls_device)

obj-m += drivers/auxdisplay/nhd-lcd/

ifdef NHD_LCD_TESTS
obj-m += tests/sim/ $(if $(CONFIG_KUNIT),kunit/ bench/)
endif

# Kbuild reads this file several times. Print the messages only in the pass that compiles.
ifneq ($(filter %/Makefile.build,$(MAKEFILE_LIST)),)
nhd-lcd-without = $(if $(CONFIG_$1),,$(info nhd-lcd: this kernel has no CONFIG_$1, so $2))
$(call nhd-lcd-without,CHARLCD,/dev/lcd will be udev's link to /dev/ttyLCD0)
$(call nhd-lcd-without,I2C,nhd-lcd-i2c is left out)
$(call nhd-lcd-without,SPI_MASTER,nhd-lcd-spi is left out)
$(call nhd-lcd-without,SERIAL_DEV_BUS,nhd-lcd-serdev is left out)
$(call nhd-lcd-without,BACKLIGHT_CLASS_DEVICE,only the brightness attribute sets the backlight)
$(call nhd-lcd-without,OF,displays bind only through nhd-lcd-attach or I2C's new_device)
endif
