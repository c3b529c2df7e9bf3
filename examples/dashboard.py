"""Two indicators blink in turn while a backlight dims. It runs on an LM3633 too."""

import time

from machine import I2C, Pin

from ti_lmu.lm3533 import LM3533

chip = LM3533(I2C(0, sda=Pin(4), scl=Pin(5)), ovp=24)
screen = chip.backlight(1, 2, max_current=15, ramp_down_time=2)
with chip.together():
    screen.on()
    chip.indicator(1).blink(0.5, 0.5)
    chip.indicator(2).blink(0.5, 0.5, delay=0.52)
time.sleep(3)
screen.current = 2
