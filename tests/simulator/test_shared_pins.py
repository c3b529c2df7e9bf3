"""A pin serves one thing at a time, and the report says what became of it."""

import pytest

from ti_lmu_sim import Bench, report
from ti_lmu_sim.cli import main

START = """
import machine, neopixel, time
from machine import I2C, PWM, Pin
from ti_lmu.lm3633 import LM3633
i2c = I2C(0, sda=Pin(4), scl=Pin(5))
"""


def test_an_enable_pin_that_is_taken_darkens_the_led(boot):
    source = """
for take in (
    lambda: Pin(25, Pin.OUT).off(),
    lambda: (PWM(Pin(25), freq=1000, duty_u16=30000), Pin(25).on()),
    lambda: neopixel.NeoPixel(Pin("GP25"), 8),
):
    LM3633(i2c, enable=Pin("LED", Pin.OUT)).indicator(1).on()
    time.sleep(0.5)
    take()
    time.sleep(0.5)
"""
    result = boot(START + source, board="pico")
    led, notes = result.chip.indicator(1), "".join(report.notes(result))
    assert [led.current_at(0.25 + half / 2) > 0 for half in range(6)] == [True, False] * 3
    assert "pin 25 is given to PWM, so HWEN is taken to be low" in notes
    assert "HWEN is low at the end" in notes


def test_bake_refuses_a_bus_pin_as_the_enable_pin(firmware, tmp_path, capsys):
    file = firmware(START.replace("neopixel, ", "") + "LM3633(i2c, enable=Pin(4, Pin.OUT))")
    assert main(["bake", file, "-o", str(tmp_path / "baked.py")]) == 1
    assert "pin 4 was the bus's SDA, but is now an output" in capsys.readouterr().err


def test_a_slice_has_one_frequency():
    bench = Bench(board="pico")
    bench.wire("GP15", "PWM")
    with bench:
        names = {}
        exec(START + "LM3633(i2c).backlight(1, pwm=True).on()", names)
        exec("PWM(Pin(15), freq=10_000, duty_u16=30000), PWM(Pin(14)), PWM(Pin(13), 50)", names)
        assert bench.chip.violations == []
        exec("PWM(Pin(14)).freq(50)", names)
    assert [each.rule for each in bench.chip.violations] == ["pwm_frequency"]
    assert "pin 15 shares a PWM slice with pin 14" in bench.notes[0]


def test_a_wire_needs_a_pin_of_the_board():
    with pytest.raises(ValueError, match="no pin GP99"):
        Bench(board="pico").wire("GP99", "PWM")
    bench = Bench()
    bench.wire("LED", "HWEN")
    bench.pin("PWM")
    bench.board = "pico"
    assert bench.ends("25") == ["HWEN"]
