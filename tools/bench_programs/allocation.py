"""On MicroPython: print the bytes that changing a light allocates, after a locked trial."""

import gc
import json

import micropython
import null_bus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ti_lmu.light import Light

# As much of each chip after a reset as shows that it has had one
RESET_VALUES = {
    "lm3633": [(0x20 + bank, 0x13) for bank in range(8)],
    "lm3533": [(0x1F + bank, 0x13) for bank in range(6)],
    "lm3630a": [(0x02, 0x38)],
    "lm3632a": [(0x02, 0x30), (0x0C, 0x18), (0x0D, 0x1E), (0x0E, 0x1E), (0x0F, 0x1C)],
    "lm3639a": [(0x02, 0x34)],
}


def exercise(light: "Light") -> None:
    light.level = 5
    light.level = 100
    light.off()
    light.on()
    light.toggle()
    light.level = 0


def measure(name: str, bus: object, kind: str) -> int:
    null_bus.REGISTERS[:] = bytes(256)
    null_bus.REGISTERS[0x01] = 0x09
    chip = getattr(__import__("ti_lmu." + name, None, None, ("",)), name.upper())(bus)
    light = getattr(chip, kind)(1)
    if kind == "indicator":
        light.blink()
    fresh = bytearray(256)
    for register, value in RESET_VALUES[name]:
        fresh[register] = value
    micropython.heap_lock()
    try:
        exercise(light)  # the first call too, which ends the pattern
        for register in range(256):
            null_bus.REGISTERS[register] = fresh[register]
        assert chip.was_reset()
        exercise(light)
    finally:
        micropython.heap_unlock()
    gc.disable()
    before = gc.mem_alloc()
    exercise(light)
    used = gc.mem_alloc() - before
    gc.enable()
    return used


LIGHTS = [(name, "backlight") for name in ("lm3633", "lm3533", "lm3630a", "lm3632a", "lm3639a")]
LIGHTS += [("lm3633", "indicator"), ("lm3533", "indicator")]
BUSES = null_bus.MachineBus(), null_bus.BusioBus()
print(json.dumps([measure(name, bus, kind) for name, kind in LIGHTS for bus in BUSES]))
