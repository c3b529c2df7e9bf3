"""Check a new board, and print a report to paste into a bug. It lights no flash LED."""

import sys
import time

import ti_lmu
from ti_lmu.lm3633 import LM3633 as Chip  # noqa: N811 - put your chip here

OVP = None  # V: what your output capacitor is rated for; None keeps the chip's own
OUTPUTS = {
    "LM3633": ([(1,), (2,), (3,)], 6),
    "LM3533": ([(1,), (2,)], 5),
    "LM3630A": ([(1,), (2,)], 0),
    "LM3632A": ([(1,), (1, 2)], 0),
    "LM3639A": ([(1,), (1, 2)], 0),
}

if sys.implementation.name == "micropython":
    from machine import I2C, Pin

    i2c = I2C(0, sda=Pin(4), scl=Pin(5))
    found = i2c.scan()
else:
    import board

    i2c = board.I2C() if hasattr(board, "I2C") else board.STEMMA_I2C()  # a Pico has the second
    i2c.try_lock()
    found = i2c.scan()
    i2c.unlock()

firmware = "%d.%d.%d" % sys.implementation.version[:3]
print("ti-lmu", ti_lmu.__version__, "on", sys.implementation.name, firmware)
print("I2C devices:", [hex(address) for address in found])

strings, leds = OUTPUTS[Chip.__name__]
address = 0x38 if 0x38 in found and 0x36 not in found else None
with Chip(i2c, address, ovp=OVP) as chip:
    print(Chip.__name__, "with OVP at", chip.ovp, "V")
    checks = [("backlight", outputs) for outputs in strings]
    checks += [("indicator", (led + 1,)) for led in range(leds)]
    for kind, outputs in checks:
        chip.reset()
        light = getattr(chip, kind)(*outputs, max_current=5)
        light.current = 1
        time.sleep(0.5)
        print(kind, outputs, "at %.1f mA, faults:" % light.current, sorted(chip.faults()))
    if hasattr(chip, "self_test"):
        if leds:
            chip.backlight(1, max_current=5)  # the test keeps to the claimed currents
        for pin, result in sorted(chip.self_test().items()):
            print("self-test", pin, result)
