"""On MicroPython: print the µs that common calls take. It runs on any release."""

import json
import time

import null_bus

from ti_lmu.lm3633 import LM3633

ROUNDS = 15


class QuickBus(null_bus.MachineBus):
    """So that release 0.1 is not charged for the buffers of the `*_mem` methods."""

    def writeto_mem(self, address: int, register: int, buffer: bytearray) -> None:
        """Store a write."""
        null_bus.REGISTERS[register] = buffer[0]

    def readfrom_mem_into(self, address: int, register: int, buffer: bytearray) -> None:
        """Answer a read."""
        buffer[0] = null_bus.REGISTERS[register]


chip = LM3633(QuickBus())
led, rgb = chip.indicator(1), chip.rgb(4, 5, 6)
rgb.on()


def loop(calls: int) -> None:
    for _ in range(calls):
        pass


def blink(calls: int) -> None:
    for _ in range(calls):
        led.blink(on_time=0.1, off_time=2)


def off_on(calls: int) -> None:
    for _ in range(calls):
        led.off()
        led.on()


def color(calls: int) -> None:
    for _ in range(calls):
        rgb.color = 0x804020


def current(calls: int) -> None:
    for _ in range(calls):
        led.current = 2.5


def level(calls: int) -> None:
    light = led
    for _ in range(calls):
        light.level = 100


JOBS = (loop, 20_000), (blink, 20), (off_on, 200), (color, 300), (current, 300), (level, 20_000)
best = {job.__name__: 1e9 for job, _ in JOBS}
for _ in range(ROUNDS):
    for job, calls in JOBS:
        start = time.ticks_us()
        job(calls)
        took = time.ticks_diff(time.ticks_us(), start) / calls
        best[job.__name__] = min(best[job.__name__], took)
overhead = best.pop("loop")
print(json.dumps({name: best[name] - overhead for name in best}))
