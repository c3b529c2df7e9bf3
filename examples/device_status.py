"""One colour LED tells what a device is doing. The most urgent state shows."""

import time

from machine import I2C, Pin

from ti_lmu.lm3633 import LM3633
from ti_lmu.status import Status, blink, code, pulse, steady

chip = LM3633(I2C(0, sda=Pin(4), scl=Pin(5)))
status = Status(chip.rgb(1, 2, 3, mapping="linear"))  # linear, so that colours mix true
status.add("idle", 0, pulse(color=0x00FF00))
status.add("connecting", 1, blink(0.2, 0.2, color=0x0000FF))
status.add("booting", 2, steady(color=0xFFFFFF))
status.add("low battery", 5, blink(0.1, 0.9, color=0xFF8000))
status.add("error", 9, code(3, color=0xFF0000))

status.on("idle")
status.show("booting", 1)
status.show("connecting", 4)
for tick in range(2200):  # your main loop
    if tick == 900:
        status.on("low battery")
    if tick == 1200:
        status.show("error", 5)
    status.update()
    time.sleep(0.01)
