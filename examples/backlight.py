"""Step a backlight up, then fade it down. Change the class to use any of the five chips."""

import time

from machine import I2C, Pin

from ti_lmu.lm3630a import LM3630A

chip = LM3630A(I2C(0, sda=Pin(4), scl=Pin(5)))
screen = chip.backlight(1, 2, max_current=12, ramp_up_time=0.25, ramp_down_time=1)
for brightness in 0.6, 0.8, 1.0:
    screen.brightness = brightness
    time.sleep(1.5)
    print("%.1f mA" % screen.current)
screen.current = 1
time.sleep(2)
screen.off()
