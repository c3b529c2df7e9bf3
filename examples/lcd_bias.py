"""Power an LCD from an LM3632A: rails first, then the backlight."""

import time

from machine import I2C, Pin

from ti_lmu.lm3632a import LM3632A

chip = LM3632A(I2C(0, sda=Pin(4), scl=Pin(5)), ovp=25)
rails = chip.bias(positive=5.5, negative=-5.4)
rails.on()
print("bias boost: %.1f V" % rails.boost)
time.sleep(0.1)  # set up the panel here
chip.backlight(1, 2, max_current=15, transition_time=0.25).on()
