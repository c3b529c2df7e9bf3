"""A button from GP14 to ground turns LED 1 on and off."""

from machine import I2C, Pin

from ti_lmu.lm3633 import LM3633

led = LM3633(I2C(0, sda=Pin(4), scl=Pin(5))).indicator(1)
button = Pin(14, Pin.IN, Pin.PULL_UP)
button.irq(lambda _: led.toggle(), Pin.IRQ_FALLING)  # a real button also needs debouncing
