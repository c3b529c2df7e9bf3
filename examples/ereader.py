"""An e-reader's front light through an evening: warm LEDs on string 1, cool ones on string 2."""

import time

from machine import I2C, Pin

from ti_lmu.lm3630a import LM3630A

MINUTE = 60  # seconds; make it 0.2 to watch the whole evening in under a minute

chip = LM3630A(I2C(0, sda=Pin(4), scl=Pin(5)), ovp=24)
light = chip.white(warm=1, cool=2, max_current=17)  # mA for both strings together

light.warmth = 0
light.fade(1, 1)
for minute in range(150):  # dusk: the colour changes, and the total does not
    time.sleep(MINUTE)
    light.warmth = 0.8 * (minute + 1) / 150
time.sleep(20 * MINUTE)

light.fade(0.8, 2)  # in bed
time.sleep(20 * MINUTE)
light.brightness = 0.03  # a night light
time.sleep(20 * MINUTE)
chip.sleep()
