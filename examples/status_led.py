"""A colour status LED on CircuitPython: amber while starting, then breathing green."""

import time

import board

from ti_lmu.lm3633 import LM3633
from ti_lmu.patterns import breathe

status = LM3633(board.I2C()).rgb(1, 2, 3)
status.blink(0.1, 0.2, color=0xFFC000)
time.sleep(2)
breathe(status, period=3, color=0x00FF00)
