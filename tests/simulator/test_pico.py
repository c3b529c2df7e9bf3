"""Beginners' programs for a Pico, and how each ended on its real firmware in an emulator.

The outcomes are from MicroPython 1.28.0 and CircuitPython 9.2.1 on rp2040js, with an LM3633's
registers at 0x36 on GP4 and GP5, and its HWEN on GP6 with a pull-up. An outcome is the name of
the exception, or "lit" if the program ended with LED 1 enabled at a level above 0.
"""

import re

import pytest

from ti_lmu_sim import run

MICRO = "import time\nfrom machine import I2C, PWM, Pin, Timer\nfrom ti_lmu.lm3633 import LM3633\n"
LED = MICRO + "led = LM3633(I2C(0, sda=Pin(4), scl=Pin(5))).indicator(1)\n"
CIRCUIT = "import board, busio, digitalio, time\nfrom ti_lmu.lm3633 import LM3633\n"
ON = ".indicator(1).on()\n"

MISTAKES = {
    "SDA and SCL swapped": (MICRO + "LM3633(I2C(0, sda=Pin(5), scl=Pin(4)))" + ON, "ValueError"),
    "the other runtime's keyword": (MICRO + "LM3633(I2C(0, frequency=100000))" + ON, "TypeError"),
    "a float for milliseconds": (LED + "time.sleep_ms(1000 / 4)\nled.on()\n", "TypeError"),
    "assigning to a pin's value": (
        LED + "Pin(25, Pin.OUT).value = 1\nled.on()\n",
        "AttributeError",
    ),
    "a hard interrupt that allocates": (
        LED + "def tick(timer):\n    led.on() if [timer] * 2 else None\n"
        "Timer(mode=Timer.ONE_SHOT, period=5, callback=tick, hard=True)\ntime.sleep(0.1)\n",
        "MemoryError",
    ),
    "machine is not imported, and a timer's rate is a float": (
        LED + "machine.freq()\nTimer(mode=Timer.ONE_SHOT, freq=12.5, callback=lambda _: led.on())\n"
        "time.sleep(0.2)\n",
        "lit",
    ),
    "SDA before SCL": (CIRCUIT + "LM3633(busio.I2C(board.GP4, board.GP5))" + ON, "ValueError"),
    "another board's bus": (CIRCUIT + "LM3633(board.I2C())" + ON, "AttributeError"),
    "a pin used twice": (
        CIRCUIT + "digitalio.DigitalInOut(board.GP6).switch_to_output(True)\n"
        "LM3633(board.STEMMA_I2C(), enable=digitalio.DigitalInOut(board.GP6))" + ON,
        "ValueError",
    ),
    "asking for the board's bus twice": (
        CIRCUIT + "board.STEMMA_I2C()\nLM3633(board.STEMMA_I2C())" + ON,
        "lit",
    ),
}


@pytest.mark.parametrize("name", MISTAKES)
def test_the_simulator_ends_as_the_pico_did(name, firmware, interpreter):
    source, outcome = MISTAKES[name]
    if outcome == "MemoryError" and not interpreter:
        outcome = "lit"  # CPython has no heap to lock, and its report says so
    result = run(firmware(source), interpreter=interpreter, board="pico", duration=1)
    errors = re.findall(r"(?m)^\w+Error", result.error or "")
    assert errors + ["lit"] * bool(result.chip.indicator(1).current) == [outcome]
