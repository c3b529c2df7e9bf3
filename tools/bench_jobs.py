"""The programs that the benchmark measures. Each is given a bus named `i2c`."""

from make_packages import CHIPS


def construct(chip: str) -> str:
    """Return the source that imports a chip and makes `chip`."""
    return f"from ti_lmu.{chip} import {chip.upper()}\nchip = {chip.upper()}(i2c)\n"


BLINK = "led = chip.indicator(1)\nled.blink(on_time=0.1, off_time=2)\n"
BACKLIGHT = "screen = chip.backlight(1, 2)\nscreen.on()\n"
SIMPLE = {chip: construct(chip) + (BLINK if chip in CHIPS[:2] else BACKLIGHT) for chip in CHIPS}

# The same kind of job on Adafruit's driver for the AW9523, whose ID register must read 0x23.
PEER = """
null_bus.REGISTERS[0x10] = 0x23
import adafruit_aw9523
chip = adafruit_aw9523.AW9523(i2c)
chip.LED_modes = chip.directions = 0xFFFF
chip.set_constant_current(1, 100)
"""

EXTRAS = """
screen.current = screen.current / 2
screen.ramp_up_time = 1
with chip.together():
    screen.brightness = 0.5
chip.restore()
chip.faults()
"""
COLOUR = "rgb = chip.rgb({})\nrgb.color = 0x102030\nrgb.pulse()\n"
FLASH = "flash = chip.flash(max_current=300)\nflash.torch = 60\nflash.fire(200, 0.1)\nflash.off()\n"
SELF_TEST = "chip.self_test()\n"
SENSOR = "sensor = chip.light_sensor(20000)\nscreen.follow(sensor, (1, 2, 3, 4, 5))\n"
FEATURES = {
    "lm3633": BLINK + COLOUR.format("4, 5, 6") + SELF_TEST,
    "lm3533": BLINK + COLOUR.format("3, 4, 5") + SELF_TEST + SENSOR,
    "lm3630a": SELF_TEST + "chip.sleep()\nchip.wake()\n",
    "lm3632a": FLASH + "rails = chip.bias(5, -5)\nrails.on()\n",
    "lm3639a": FLASH + SELF_TEST,
}
EVERYTHING = {chip: construct(chip) + BACKLIGHT + EXTRAS + FEATURES[chip] for chip in CHIPS}

# The deepest calls: a ready pattern for three lights, started by a status light
STATUS = """
from ti_lmu.patterns import color_cycle
from ti_lmu.status import Status, ready
status = Status(chip.rgb(1, 2, 3))
status.add("busy", 0, ready(color_cycle))
status.on("busy")
"""

CHASE = """
with chip.together():
    for number in range(6):
        led = chip.indicator(number + 1, startup_time=1.049, shutdown_time=1.049)
        delay = 0.016384 + number * 0.196608
        led.blink(1.524, 0.967, 1.049, 1.049, delay=delay, brightness=0xA5 / 255, low=1 / 255)
"""

LEVEL_LOOP = """
from machine import I2C
from ti_lmu.lm3633 import LM3633
led = LM3633(I2C(0)).indicator(1)
for n in range({}):
    led.level = 1 + n % 255
"""
