"""Six LEDs light in turn, for ever, with no further help from the board."""

from machine import I2C, Pin

from ti_lmu.lm3633 import LM3633
from ti_lmu.patterns import chase

chip = LM3633(I2C(0, sda=Pin(4), scl=Pin(5)))
timings = chase([chip.indicator(led) for led in range(1, 7)], step=0.3)
print("one round takes %.2f s" % timings[0].period)
