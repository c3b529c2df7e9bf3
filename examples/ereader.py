"""An e-reader's front light: warm LEDs on string 1, cool ones on string 2."""

import time

from machine import I2C, Pin

from ti_lmu.lm3630a import LM3630A

FULL = 17  # mA for both strings together

chip = LM3630A(I2C(0, sda=Pin(4), scl=Pin(5)), ovp=24)
warm = chip.backlight(1, max_current=FULL, ramp_up_time=0.5, ramp_down_time=0.5)
cool = chip.backlight(2, max_current=FULL)


def front_light(brightness: float, warmth: float) -> None:
    """Share one current between the strings, so that the warmth leaves the brightness alone."""
    total = FULL * brightness**2
    with chip.together():
        warm.current = total * warmth
        cool.current = total * (1 - warmth)


for brightness, warmth in (1, 0.1), (0.8, 0.5), (0.5, 0.9):  # noon, evening, night
    front_light(brightness, warmth)
    time.sleep(3)
chip.sleep()
