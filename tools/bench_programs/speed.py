"""On MicroPython: print the µs that it takes to set one 8-bit level, three ways."""

import json
import time

import null_bus
from adafruit_bus_device.i2c_device import I2CDevice
from adafruit_register.i2c_bits import RWBits

from ti_lmu.lm3633 import LM3633

CALLS = 10_000
ROUNDS = 100


class Conventional:
    """One field on adafruit_register."""

    level = RWBits(8, 0x44, 0)
    i2c_device = I2CDevice(null_bus.BusioBus(), 0x36, False)


def empty(_: None) -> None:
    for _ in range(CALLS):
        pass


def bare(bus: null_bus.MachineBus) -> None:
    buffer = bytearray(1)
    for _ in range(CALLS):
        buffer[0] = 100
        bus.writeto_mem(0x36, 0x44, buffer)


def assign(light: Conventional) -> None:
    for _ in range(CALLS):
        light.level = 100


led = LM3633(null_bus.MachineBus()).indicator(1)
led.on()
JOBS = {
    "loop": (empty, None),
    "bare": (bare, null_bus.MachineBus()),
    "ours": (assign, led),
    "conventional": (assign, Conventional()),
}
best = dict.fromkeys(JOBS, 1e9)
for _ in range(ROUNDS):
    for name, (job, subject) in JOBS.items():
        start = time.ticks_us()
        job(subject)
        best[name] = min(best[name], time.ticks_diff(time.ticks_us(), start) / CALLS)
print(json.dumps({name: best[name] - best["loop"] for name in JOBS}))
