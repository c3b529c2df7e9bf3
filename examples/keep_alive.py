"""Bring the lights back if the chip loses power for a moment."""

import time

from machine import I2C, Pin

from ti_lmu.lm3633 import LM3633

chip = LM3633(I2C(0, sda=Pin(4), scl=Pin(5)), ovp=24)
chip.indicator(1).pulse()

while True:
    try:
        if chip.was_reset():
            chip.restore()
            print("restored")
    except OSError:
        pass  # still without power: try again later
    time.sleep(1)
