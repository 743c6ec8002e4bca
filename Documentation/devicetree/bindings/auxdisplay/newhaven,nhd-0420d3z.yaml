# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/newhaven,nhd-0420d3z.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Newhaven serial character LCDs and their clones

maintainers:
  - nhd-lcd maintainers <maintainers@users.noreply.nhdlcd.example>

description:
  A microcontroller takes text, and commands with a prefix of 0xFE, and drives
  an HD44780-compatible controller. Jumpers choose I2C, SPI or a UART. Nothing
  can be read back.

properties:
  compatible:
    oneOf:
      - enum:
          - displaymodule,dm-lcd2004-408
          - newhaven,nhd-0216k3z
          - newhaven,nhd-0220d3z
          - newhaven,nhd-0420d3z
          - precisedisplay,pcm1602ks
      - const: newhaven,nhd-0216k3z-nsw-bbw
        deprecated: true

  reg:
    description:
      The chip select, or the 7-bit I2C address. The datasheets' 0x50 includes
      the R/W bit, and is 0x28 here.
    maxItems: 1

  spi-max-frequency:
    maximum: 100000

  spi-cpha: true

  spi-cpol: true

  current-speed:
    description: On a UART, the rate that the display has saved.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [300, 1200, 2400, 9600, 14400, 19200, 57600, 115200]
    default: 9600

  vdd-supply:
    description: The 5 V supply.

  display-width-chars:
    description: The columns, if not the model's.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 40

  display-height-chars:
    description: The rows, if not the model's. More than 2 allow 20 columns at most.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 4

  width:
    description: An older name for display-width-chars.
    $ref: /schemas/types.yaml#/definitions/uint32
    deprecated: true

  height:
    description: An older name for display-height-chars.
    $ref: /schemas/types.yaml#/definitions/uint32
    deprecated: true

  contrast:
    description: The contrast at the start.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 50
    default: 40

  brightness:
    description:
      The backlight's level at the start, where 1 is off. It holds at every
      boot, whatever level user space has saved. Without it the display starts
      at the highest, and user space may restore a saved one.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 16

  charset:
    description:
      How written bytes are read. With raw, each is a code in the display's ROM.
      With utf-8-rom, the driver loads no glyphs of its own.
    $ref: /schemas/types.yaml#/definitions/string
    enum: [utf-8, utf-8-rom, latin1, raw]
    default: utf-8

  byte-gap-us:
    description: The least time that the display needs between two bytes.
    minimum: 130
    maximum: 10000
    default: 170

  refresh-ms:
    description: The time between repaints, for wiring that loses bytes. 0 is never.
    maximum: 86400000
    default: 0

  heal-ms:
    description:
      A write that comes this long after the last full repaint is followed by
      another, which mends what noise or a dip in the supply has done. 0 is never.
    maximum: 86400000
    default: 30000

  scroll-step-ms:
    description:
      The time in which a row whose text is too long scrolls by one cell. With 0,
      the text is cut instead.
    maximum: 86400000
    default: 350

  light-timeout-ms:
    description: The backlight goes off this long after the last change. 0 is never.
    maximum: 86400000
    default: 0

  light-wake:
    description:
      What lights the display and restarts light-timeout-ms. With manual, only a
      request for the light does, and new text does not.
    $ref: /schemas/types.yaml#/definitions/string
    enum: [text, manual]
    default: text

  boot-message:
    description:
      Text to show until the first write. A newline, or a backslash and an n,
      starts a new row.
    $ref: /schemas/types.yaml#/definitions/string

  shutdown-message:
    description:
      Text to show at power-off and halt, but not at a reboot, in the same form.
      A blank one clears the display and turns its light off.
    $ref: /schemas/types.yaml#/definitions/string

  vt100:
    description:
      Offer the displays only as terminals. /dev/lcd is then a link to the first
      one's, instead of a charlcd device.
    type: boolean

required:
  - compatible

allOf:
  - $ref: /schemas/spi/spi-peripheral-props.yaml#
  - if:
      properties:
        compatible:
          contains:
            pattern: "^newhaven,"
    then:
      properties:
        brightness:
          maximum: 8

unevaluatedProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;
        clock-frequency = <50000>;

        lcd@28 {
            compatible = "newhaven,nhd-0420d3z";
            reg = <0x28>;
            vdd-supply = <&vcc_5v>;
            contrast = <45>;
            heal-ms = <10000>;
            scroll-step-ms = <250>;
            light-timeout-ms = <60000>;
            light-wake = "manual";
            vt100;
        };
    };
  - |
    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        lcd@0 {
            compatible = "displaymodule,dm-lcd2004-408";
            reg = <0>;
            spi-max-frequency = <80000>;
            spi-cpha;
            spi-cpol;
            brightness = <12>;
            boot-message = "Acme Radio";
            shutdown-message = "Safe to unplug";
            refresh-ms = <10000>;
        };
    };
  - |
    serial {
        lcd {
            compatible = "newhaven,nhd-0216k3z";
            current-speed = <9600>;
            charset = "raw";
            byte-gap-us = <200>;
        };
    };
