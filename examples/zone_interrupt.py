"""Print each change of ambient light zone. The LM3533's INT goes to GP7."""

import time

from machine import I2C, Pin

from ti_lmu.lm3533 import LM3533

chip = LM3533(I2C(0, sda=Pin(4), scl=Pin(5)))
sensor = chip.light_sensor(resistance=20_000, average_time=0.14, interrupt=True)
interrupt = Pin(7, Pin.IN, Pin.PULL_UP)

while True:
    if not interrupt.value():
        print("zone", sensor.zone)  # reading the zone releases INT
    time.sleep(0.1)
