"""A board that writes down what a program does, and stops it where a baked file could not follow.

The drivers read a register and write it only if it differs. A baked file has nothing to compare
with, so each register that they found to be right already becomes a write too.
"""

from pathlib import Path
from typing import NoReturn

from ..bench import Bench
from ..board import Board
from ..chips.base import VirtualChip
from ..chips.flashing import FlashingChip
from ..source import as_written, read_source
from .steps import CannotBakeError, Drive, OtherAddressError, Read, Say, Step, Wait, Write

MOST_STEPS = 1000
LOOPS = "it loops, or runs for too long. Bake the part that sets the chip up, without the main loop"
_READINGS = {"faults", "was_reset", "self_test"}  # the calls that return what they read


class Recorder(Board):
    """Collects `steps`, with the seconds of each in `times`."""

    def __init__(self, bench: Bench, end: float, drive: Path) -> None:
        super().__init__(bench, end)
        self.steps: list[Step] = []
        self.times: list[float] = []
        self.buses: list[str] = []
        self._drive = drive
        self._origin = ""
        self._lines: dict[str, list[str]] = {}  # of each file
        self._call = ""  # into the drivers: see `guest.baking`
        self._pointer = self._requests = 0
        self._known: set[tuple[int, int]] = set()  # (address, register), whatever came before
        self._levels: dict[str, bool] = {}  # of the board's outputs
        self._found: list[Write] = []  # the steps that stand for reads

    def refuse(self, reason: str) -> NoReturn:
        """Stop at the present line."""
        raise CannotBakeError(f"{reason}\n  {self._origin}".rstrip())

    def say(self, text: str) -> None:
        """Take what the program prints."""
        self._add(Say("", text))

    def quick_registers(self, address: int) -> list[int]:
        """Hear of each write as it happens."""
        return []

    def on_origin(self, file: str, line: int, call: str) -> None:
        """Learn where the next request comes from."""
        self._call, self._requests = call, self._requests + 1
        if self._requests > 20 * MOST_STEPS:
            self.on_loops()
        if file not in self._lines and (self._drive / file).is_file():
            self._lines[file] = as_written(read_source(self._drive / file)).split("\n")
        if file in self._lines:
            self._origin = f"{file}, line {line}: {self._lines[file][line - 1].strip()}"

    def on_status(self, is_waiting: bool, steps: int) -> None:
        """Refuse a `Status` that needs a later `update()`, or has just needed one."""
        if is_waiting or len(self.steps) != steps:
            raise CannotBakeError(
                "its Status needs update() calls, which a baked file does not make. Only a look "
                "that the chip runs by itself, with no time limit, can be baked"
            )

    def on_steps(self) -> int:
        """Return how many steps there are so far."""
        return len(self.steps)

    def on_loops(self) -> None:
        """Give up on a loop."""
        raise CannotBakeError(LOOPS)

    def on_uses(self, what: str) -> None:
        """Allow one bus, and nothing else of the board."""
        super().on_uses(what)
        if what.startswith("bus "):
            self.buses.append(what.removeprefix("bus "))
            if self.buses[1:]:
                self.refuse("it uses more than one I2C bus")
        elif what == "an input":
            self.refuse("it depends on an input")
        elif what not in ("CircuitPython", "unchecked bus pins"):
            self.refuse(f"it uses {what.removeprefix('stand-in ')}, which a baked file would lose")

    def on_pull(self, pin: str, level: bool | None) -> None:
        """Refuse a resistor."""
        if level is not None:
            self.refuse(f"it pulls pin {pin} up or down, which a baked file would lose")

    def on_sense(self, pin: str) -> bool | None:
        """Let the program look at its own outputs."""
        return self._levels[pin] if pin in self._levels else super().on_sense(pin)

    def on_hold(self, pin: str, held: bool) -> None:
        """Refuse to hold a pin."""
        self.on_uses("hold=")

    def on_sleep(self, seconds: float) -> None:
        """Keep a wait."""
        if seconds:
            self._add(Wait(self._origin, seconds))

    def on_drive(self, pin: str, level: bool | None) -> None:
        """Keep a pin's new level."""
        if level is None and pin in self._levels:
            self.refuse(f"it stops driving pin {pin}, which a baked file would lose")
        if level is not None and level != self._levels.get(pin):
            self._levels[pin] = level
            self._add(Drive(self._origin, pin, level))
        chips = self.bench.bus.chips.values()
        before = [bytes(chip.registers) if chip.is_ready else None for chip in chips]
        super().on_drive(pin, level)
        for chip, registers in zip(chips, before, strict=True):
            if registers and not chip.is_ready:
                self._was_reset(chip, registers)

    def _was_reset(self, chip: VirtualChip, before: bytes) -> None:
        """Forget each register that a pulse on the enable pin changes, or may change."""
        lost = {at for at in range(256) if at in chip.UNKNOWN or before[at] != chip.registers[at]}
        self._known -= {(chip.address, register) for register in lost}
        self._drop([each for each in self._found if each.register in lost], chip)

    def _drop(self, found: list[Write], chip: VirtualChip) -> None:
        needless = [each for each in found if each.address == chip.address]
        self.steps = [step for step in self.steps if not any(step is each for each in needless)]

    def transfer(self, address: int, written: bytes, count: int, stop: bool, hertz: int) -> bytes:
        """Keep the writes, and judge the reads."""
        chip = self.bench.bus.chips.get(address)
        if not (written or count):
            self.refuse("it depends on a scan of the bus")
        if not chip and address in self.bench.chip.ADDRESSES and not self.bench.bus.log:
            raise OtherAddressError(address)
        if not chip:
            self.refuse(f"it uses address 0x{address:02X}, where --chip has put no chip")
        read = super().transfer(address, written, count, stop, hertz)
        self._pointer = written[0] if written else self._pointer
        for register, value in enumerate(written[1:], self._pointer):
            self._wrote(chip, register, value)
        for register, value in enumerate(read, self._pointer):
            self._read(chip, register, value)
        return read

    def _add(self, step: Step) -> None:
        self.steps.append(step)
        self.times.append(self.now)
        if len(self.steps) > MOST_STEPS:
            self.on_loops()

    def _wrote(self, chip: VirtualChip, register: int, value: int) -> None:
        if isinstance(chip, FlashingChip) and (chip.flashes or chip.is_armed):
            self.refuse("it fires or arms a flash, which must not happen unwatched at each boot")
        self._known.add((chip.address, register))
        needless = [each for each in self._found[-1:] if each is self.steps[-1]]
        needless = [each for each in needless if each.register == register]
        reset = chip.LAYOUT.fields.get(chip.RESET_FIELD or "")
        if reset and reset.address == register and reset.extract(value):
            self._known -= {(chip.address, each) for each in chip.UNKNOWN}
            self._known |= {(chip.address, each) for each in range(256) if each not in chip.UNKNOWN}
            needless = self._found
        self._drop(needless, chip)
        self._add(Write(self._origin, chip.address, register, value))

    def _read(self, chip: VirtualChip, register: int, value: int) -> None:
        writable = chip.LAYOUT.writable[register]
        is_known = (chip.address, register) in self._known
        if self._call == "reset=False":
            self.refuse("with reset=False it depends on what the chip holds already")
        is_setting = is_known and writable and register not in chip.FLAG_REGISTERS
        is_asked_for = not self._call or self._call in _READINGS
        if is_asked_for or (self._call == "a getter" and not is_setting):
            self.refuse("it depends on a reading from the chip")
        if register in chip.FLAG_REGISTERS:
            self._add(Read(self._origin, chip.address, register))
        elif writable and not is_known:
            self._known.add((chip.address, register))
            self._found.append(Write(self._origin, chip.address, register, value & writable))
            self._add(self._found[-1])
