"""Let a camera fire both LEDs of an LM3639A. GP8 stands in for the camera's strobe output."""

import time

from machine import I2C, Pin

from ti_lmu.lm3639a import LM3639A

strobe = Pin(8, Pin.OUT, value=0)
chip = LM3639A(I2C(0, sda=Pin(4), scl=Pin(5)))
flash = chip.flash(1, 2, max_current=200, vin_monitor="torch", vin_threshold=3.0)

for _ in range(3):
    flash.arm(200, timeout=0.1)  # each flash needs arming anew
    time.sleep(1)
    strobe.on()
    time.sleep(0.05)
    strobe.off()
