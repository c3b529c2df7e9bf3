"""Settle what the datasheets leave open, by watching string 1. It draws 5 mA at most.

It is for a real board, and not for `ti-lmu-sim run`. Run it where you can type, such as at the
REPL, and paste its report into a bug. It writes registers itself, since the driver takes care
that none of these doubts ever shows.
"""

import sys
import time

import ti_lmu
from ti_lmu.lm3630a import LM3630A as Chip  # noqa: N811 - or LM3633, LM3533 or LM3632A

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

OVP = None  # V: what your output capacitor is rated for; None keeps the chip's own

if sys.implementation.name == "micropython":
    from machine import I2C, Pin

    i2c = I2C(0, sda=Pin(4), scl=Pin(5))
else:
    import board

    i2c = board.I2C() if hasattr(board, "I2C") else board.STEMMA_I2C()  # a Pico has the second

NAME = Chip.__name__
# The brightness register and its code for 5 mA; the ramp register and its codes for 0, 2 and 8 s
LEVEL, BRIGHT, RAMP, AT_ONCE, SHORT, LONG = {
    "LM3630A": (0x03, 255, 0x08, 0x00, 0x24, 0x36),
    "LM3633": (0x41, 255, 0x1A, 0x00, 0x44, 0x66),
    "LM3533": (0x40, 255, 0x13, 0x00, 0x24, 0x36),
    "LM3632A": (0x05, 188, 0x03, 0x05, 0x6D, 0x7D),
}[NAME]
DIM = 4
CONTROL, AWAKE, BANK_A, ASLEEP = 0x00, 0x10, 0x04, 0x80  # the LM3630A's, with a linear mapping

chip = Chip(i2c, ovp=OVP)


def write(register: int, value: int) -> None:
    chip.i2c_device.write(bytes((register, value)))


def light_up(level: int, **settings: float) -> None:
    """Start from a reset, with the string at a steady level."""
    chip.reset()
    mapping = "exponential" if NAME == "LM3632A" else "linear"  # its 5 mA is few linear codes
    chip.backlight(1, max_current=5, mapping=mapping, **settings).level = 1
    write(LEVEL, level)
    time.sleep(1 + settings.get("startup_time", 0))


def end_ramp() -> None:
    """Go to the bottom at once, which shows as a drop if the ramp is not there yet."""
    write(RAMP, AT_ONCE)
    write(LEVEL, DIM + 1)
    time.sleep(1)


def shorten_a_ramp() -> None:
    light_up(BRIGHT)
    write(RAMP, LONG)
    write(LEVEL, DIM)
    time.sleep(1)
    write(RAMP, AT_ONCE)
    time.sleep(8)


def repeat_the_level() -> None:
    """Use the start-up ramp, which takes its whole time however short the way is."""
    chip.reset()
    light = chip.backlight(1, max_current=5)
    if NAME == "LM3632A":  # it has one time for all its ramps
        write(RAMP, SHORT)
    else:
        light.startup_time = 2
    light.on()
    for _ in range(8):
        write(LEVEL, BRIGHT)
        time.sleep(0.3)
    write(RAMP, AT_ONCE)
    write(LEVEL, BRIGHT - 1)  # which shows as a jump if the ramp is not there yet
    time.sleep(1)


def take_a_small_step() -> None:
    light_up(DIM + 64)
    write(RAMP, LONG)
    write(LEVEL, DIM)
    time.sleep(2.5)
    end_ramp()


def turn_round() -> None:
    light_up(BRIGHT, startup_time=2, shutdown_time=4)
    switch, on = {"LM3633": (0x2B, 1), "LM3533": (0x27, 1)}.get(NAME, (LEVEL, BRIGHT))
    write(switch, 0)
    time.sleep(2)
    write(switch, on)
    time.sleep(3)


def enable_last() -> None:
    light_up(0)
    write(CONTROL, AWAKE)
    write(LEVEL, BRIGHT)
    write(CONTROL, AWAKE | BANK_A)
    time.sleep(2)


def wake_with_pwm() -> "str | None":
    light_up(0, pwm=True)
    if chip.pwm_duty > 0.1:
        chip.pwm_polarity = "low"
        time.sleep(0.5)
    if chip.pwm_duty > 0.1:
        return "not played: hold the PWM pin high or low"
    write(CONTROL, AWAKE | BANK_A | ASLEEP)
    time.sleep(1)
    write(CONTROL, AWAKE | BANK_A)
    time.sleep(0.002)
    write(LEVEL, BRIGHT)
    time.sleep(1)
    return None


DROP = "Did the light drop suddenly, at any moment?"
JUMP = "Did the light jump up suddenly, at any moment?"
# The simulator's name for a reading, its experiment, the question, and the answer that confirms it
DOUBTS = [
    ("ramp-keeps-time", shorten_a_ramp, DROP, "n"),
    ("same-level-restarts", repeat_the_level, JUMP, "y"),
    ("step-takes-share", take_a_small_step, DROP, "n"),
    ("restarts-from-dark", turn_round, DROP, "y"),
    ("enable-zeroes-level", enable_last, "Did the light come on?", "n"),
    ("pwm-starts-high", wake_with_pwm, "Did the light flash?", "y"),
][: {"LM3630A": 6, "LM3632A": 3}.get(NAME, 4)]


def settle(play: "Callable[[], str | None]", question: str, confirming: str) -> str:
    """Play an experiment until the person has an answer. Return the finding."""
    while True:
        input("Watch string 1. You will be asked: %s Press Enter to start. " % question)
        obstacle = play()
        if obstacle:
            return obstacle
        answer = input(question + " [y]es, [n]o, [u]nsure or [a]gain: ").strip().lower()[:1]
        if answer == "u":
            return "unsure"
        if answer in ("y", "n"):
            return "yes" if answer == confirming else "no"


with chip:
    findings = {reading: settle(*doubt) for reading, *doubt in DOUBTS}
    revision = getattr(chip, "revision", "unknown")

if NAME == "LM3632A" and findings["step-takes-share"] == "yes":  # then all its ramps do
    findings["same-level-restarts"] = "cannot be seen: a ramp that starts anew keeps its course"

firmware = "%d.%d.%d" % sys.implementation.version[:3]
print("Paste this into a bug, with the name of your board:")
print("ti-lmu", ti_lmu.__version__, "on", sys.implementation.name, firmware)
print(NAME, "revision", revision)
for reading, *_ in DOUBTS:
    print(reading + ":", findings[reading])
