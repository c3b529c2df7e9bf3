from machine import I2C, Pin

from ti_lmu.lm3633 import LM3633

chip = LM3633(I2C(0, sda=Pin(4), scl=Pin(5)))
chip.indicator(1).blink(on_time=0.1, off_time=2)  # the chip blinks on its own from here
