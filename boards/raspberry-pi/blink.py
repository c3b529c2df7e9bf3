"""Raspberry Pi with Blinka: start LED 1 of an LM3633 blinking, then exit."""

import board

from ti_lmu.lm3633 import LM3633

try:
    chip = LM3633(board.I2C())
    chip.indicator(1).blink(on_time=0.1, off_time=2)
except (OSError, ValueError) as error:  # no chip, or I2C is not enabled
    print("no LED:", error)
