# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_NHD_LCD)		+= nhd-lcd.o
obj-$(CONFIG_NHD_LCD_I2C)	+= nhd-lcd-i2c.o
obj-$(CONFIG_NHD_LCD_SPI)	+= nhd-lcd-spi.o
obj-$(CONFIG_NHD_LCD_SERDEV)	+= nhd-lcd-serdev.o

nhd-lcd-y := charmap.o control.o core.o emoji.o escape.o font.o frame.o heal.o \
	     line.o marquee.o pen.o plan.o protocol.o rows.o screen.o sender.o \
	     sysfs.o timer.o tty.o update.o vt.o
nhd-lcd-y += table-accents.o table-blocks.o table-cyrillic.o table-greek.o \
	     table-icons.o table-latin.o table-lines.o table-rom.o table-signs.o
nhd-lcd-$(CONFIG_CHARLCD:m=y)			+= charlcd.o
nhd-lcd-$(CONFIG_BACKLIGHT_CLASS_DEVICE:m=y)	+= backlight.o

nhd-lcd-i2c-y		:= i2c.o
nhd-lcd-spi-y		:= spi.o
nhd-lcd-serdev-y	:= serdev.o
