"""A torch to focus by, then one flash. It runs on an LM3639A too."""

import time

from machine import I2C, Pin

from ti_lmu.lm3632a import LM3632A

chip = LM3632A(I2C(0, sda=Pin(4), scl=Pin(5)))
flash = chip.flash(1, max_current=300)  # take this from your LED's datasheet

flash.torch = 60
time.sleep(1)
current, duration = flash.fire(300, 0.1)
print("fired %g mA for %g s" % (current, duration))
time.sleep(duration)
print("faults:", sorted(chip.faults()))
