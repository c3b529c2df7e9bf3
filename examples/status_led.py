"""A colour status LED on CircuitPython: amber while starting, then breathing green."""

import time

import board

from ti_lmu.lm3633 import LM3633
from ti_lmu.patterns import breathe

i2c = board.I2C() if hasattr(board, "I2C") else board.STEMMA_I2C()  # a Pico has the second
status = LM3633(i2c).rgb(1, 2, 3, mapping="linear")  # linear, so that colours mix true
status.blink(0.1, 0.2, color=0xFF8000)
time.sleep(2)
breathe(status, period=3, color=0x00FF00)
