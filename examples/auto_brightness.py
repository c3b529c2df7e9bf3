"""The LM3533 follows the daylight by itself: a screen dims at dusk, and key lights come on."""

from machine import I2C, Pin

from ti_lmu.lm3533 import LM3533

chip = LM3533(I2C(0, sda=Pin(4), scl=Pin(5)), ovp=24)
# A sensor that gives 100 uA in daylight makes 2 V across 20 kilohms.
sensor = chip.light_sensor(resistance=20_000, boundaries=(0.1, 0.4, 0.9, 1.5))

screen = chip.backlight(1, 2, max_current=20.2, ramp_up_time=2, ramp_down_time=4)
screen.follow(sensor, (130, 180, 210, 235, 255))
keys = chip.indicator(1)
keys.follow(sensor, (255, 220, 0, 0, 0))
