"""Helpers that several test modules share."""

import importlib
import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from ti_lmu_sim import Bench

ROOT = Path(__file__).resolve().parent.parent
CHIPS = ("lm3633", "lm3533", "lm3630a", "lm3632a", "lm3639a")
INDICATOR_CHIPS = CHIPS[:2]
FLASH_CHIPS = CHIPS[3:]
BUSES = ("machine", "busio")
TOOLS = os.pathsep.join((str(Path(sys.executable).parent), os.environ.get("PATH", "")))
MICROPYTHON = shutil.which("micropython") or shutil.which("micropython", path=TOOLS)
needs_micropython = pytest.mark.skipif(not MICROPYTHON, reason="no `micropython` is on the path")
INTERPRETERS = [
    pytest.param(None, id="cpython"),
    pytest.param(MICROPYTHON, id="micropython", marks=needs_micropython),
]
OPEN_BUS = {
    "machine": "from machine import I2C\ni2c = I2C(0)\n",
    "busio": "import board\ni2c = board.I2C()\n",
}


def driver(name):
    return getattr(importlib.import_module(f"ti_lmu.{name}"), name.upper())


def blocks(file, language):
    """The code blocks of one language in a Markdown file."""
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", file.read_text())


def preamble(name, bus="machine"):
    """Source that gives a firmware `time`, `i2c` and the class `Chip`."""
    return f"import time\nfrom ti_lmu.{name} import {name.upper()} as Chip\n{OPEN_BUS[bus]}"


class Rig(Bench):
    """A bench with the driver's class and one kind of bus picked out."""

    def __init__(self, name, bus="machine", **options):
        super().__init__(name, **options)
        self.name = name
        self.port = self.i2c if bus == "machine" else self.busio
        self.names = {"i2c": self.port, "Chip": driver(name), "time": self}

    def start(self, *arguments, **settings):
        return driver(self.name)(self.port, *arguments, **settings)

    def do(self, source):
        exec(source, self.names)

    def string(self, number):
        return self.chip.led(self.chip.STRINGS[number - 1])

    def mark(self):
        return len(self.bus.log)

    def raw(self, *pairs):
        """Write (register, value) pairs as someone else's driver would."""
        for pair in pairs:
            self.i2c.writeto(self.chip.address, bytes(pair))

    def peek(self, register):
        return self.i2c.readfrom_mem(self.chip.address, register, 1)[0]

    def settings(self):
        """The writable bits of every register."""
        masks = self.chip.LAYOUT.writable
        return [value & mask for value, mask in zip(self.chip.registers, masks, strict=True)]

    def targets(self):
        return {name: round(led.target, 6) for name, led in self.chip.leds.items()}

    def lit(self):
        return {name for name, target in self.targets().items() if target}
