"""The text of a baked file."""

import itertools
import re
import textwrap
from collections.abc import Iterator

import ti_lmu

from ..chips.base import VirtualChip
from .meanings import meaning
from .recording import Recording
from .steps import Drive, Read, Say, Step, Wait, Write

_INDENT = "    "
_ROW = 6  # writes on one line
# A board compiles boot.py in its heap. Strings side by side become one, which keeps that small.
_MICROPYTHON_WRITE = """
def write(address, pairs):  # each pair of bytes is a register and its value
    pair = bytearray(2)
    for at in range(0, len(pairs), 2):
        pair[0] = pairs[at]
        pair[1] = pairs[at + 1]
        if i2c.writeto(address, pair) != 2:
            raise OSError("refused a byte")
"""
_MICROPYTHON_READ = """
def read(address, register):
    if i2c.writeto(address, register, False) != 1:
        i2c.writeto(address, b"")  # ends the transfer
        raise OSError("refused a byte")
    i2c.readfrom(address, 1)
"""
_CIRCUITPYTHON_WRITE = """
def write(address, pairs):  # each pair of bytes is a register and its value
    for at in range(0, len(pairs), 2):
        i2c.writeto(address, pairs, start=at, end=at + 2)  # it raises if a byte is refused
"""
_CIRCUITPYTHON_READ = """
def read(address, register):
    i2c.writeto_then_readfrom(address, register, bytearray(1))
"""


def text(recording: Recording, command: str) -> str:
    """Return the file that does what a recording did."""
    circuit, steps = recording.is_circuitpython, recording.steps
    runtime = "CircuitPython" if circuit else "MicroPython"
    chips = ", ".join(f"{chip.NAME} at 0x{at:02X}" for at, chip in recording.bus.chips.items())
    work = list(_work(recording))
    if circuit:
        work = ["i2c.try_lock()", "try:", *_indented(work), "finally:", f"{_INDENT}i2c.unlock()"]
    work.insert(0, f"i2c = {_bus(recording)}")
    helpers = [_CIRCUITPYTHON_WRITE if circuit else _MICROPYTHON_WRITE]
    if any(isinstance(step, Read) for step in steps):
        helpers.append(_CIRCUITPYTHON_READ if circuit else _MICROPYTHON_READ)
    # On CircuitPython, a bus whose pull-ups went with the chip is a RuntimeError.
    errors = "(OSError, RuntimeError)" if circuit else "OSError"
    lines = [
        f"# {chips}, for {runtime}. It needs no library.",
        f"# Made by ti-lmu {ti_lmu.__version__}. To change it, edit its source and run this again:",
        f"#     {_comment(command)}",
        *_imports(recording, work[0]),
        "",
        *helpers,
        "",
        "try:",
        *_indented(work),
        f"except {errors} as error:  # the board boots without the chip",
        f'{_INDENT}print("{chips} failed:", error)',
    ]
    return "\n".join(lines) + "\n"


def _indented(lines: list[str]) -> list[str]:
    return [textwrap.indent(line, _INDENT) for line in lines]


def _comment(words: str) -> str:
    """Return text that can stand in a comment, on any board and in any editor."""
    return re.sub(r"[^ -~]", "?", words)


def _bus(recording: Recording) -> str:
    bus, project = recording.board.buses[0], recording.project
    asked = re.search(r"hasattr\(\s*board\s*,\s*.(I2C|STEMMA_I2C).\s*\)", project.text)
    if asked and bus == f"board.{asked[1]}()":  # the simulator has both, but a board may not
        other = "STEMMA_I2C" if asked[1] == "I2C" else "I2C"
        return f'{bus} if hasattr(board, "{asked[1]}") else board.{other}()'
    return bus.replace("'", '"')


def _imports(recording: Recording, bus: str) -> list[str]:
    has_pins = any(isinstance(step, Drive) for step in recording.steps)
    lines = ["from time import sleep"]
    if not recording.is_circuitpython:
        names = set(re.findall(r"\b(\w*I2C|Pin)\(", bus)) | ({"Pin"} if has_pins else set())
        return [*lines, f"from machine import {', '.join(sorted(names))}"]
    modules = {"board", *re.findall(r"(\w+)\.I2C\(", bus)} | ({"digitalio"} if has_pins else set())
    return [*(f"import {name}" for name in sorted(modules)), *lines]


def _work(recording: Recording) -> Iterator[str]:
    """Yield the statements. Writes in a row share one, and so do waits and printed texts."""

    def kind(step: Step) -> tuple[object, ...]:
        return type(step), getattr(step, "address", None)

    origin, pins = "", set[str]()
    for _, group in itertools.groupby(recording.steps, kind):
        steps = list(group)
        first = steps[0]
        if first.origin not in (origin, ""):
            origin = first.origin
            yield f"# {_comment(origin)}"
        if isinstance(first, Write):
            yield from _writes(recording, [each for each in steps if isinstance(each, Write)])
            origin = steps[-1].origin
        elif isinstance(first, Wait):
            yield f"sleep({sum(each.seconds for each in steps if isinstance(each, Wait)):.6g})"
        elif isinstance(first, Say):
            said = "".join(each.text for each in steps if isinstance(each, Say))
            yield f"print({said[:-1]!a})" if said.endswith("\n") else f'print({said!a}, end="")'
        for step in steps:
            if isinstance(step, Read):
                call = f'read(0x{step.address:02X}, b"\\x{step.register:02x}")'
                yield f"{call}  # reading these flags clears them"
            elif isinstance(step, Drive):
                yield from _drive(recording, step, step.pin not in pins)
                pins.add(step.pin)


def _writes(recording: Recording, writes: list[Write]) -> Iterator[str]:
    address, origin = writes[0].address, writes[0].origin
    chip = recording.bus.chips[address]
    if len(writes) == 1:
        yield f"write(0x{address:02X}, {_pairs(writes)})  # {_meaning(chip, writes)}"
        return
    yield f"write(0x{address:02X},"
    for row in _rows(chip, writes):
        if row[0].origin != origin:
            origin = row[0].origin
            yield f"{_INDENT}# {_comment(origin)}"
        yield f"{_INDENT}{_pairs(row)}  # {_meaning(chip, row)}"
    yield ")"


def _rows(chip: VirtualChip, writes: list[Write]) -> Iterator[list[Write]]:
    """Yield each write alone, but three or more that give like neighbours one value together."""

    def kind(place: int, write: Write) -> tuple[object, ...]:
        family = re.split(r"[\d_]", next(iter(chip.LAYOUT.by_address[write.register])))[0]
        return write.register - place, family, write.value, write.origin

    for _, group in itertools.groupby(enumerate(writes), lambda each: kind(*each)):
        run = [write for _, write in group]
        size = _ROW if len(run) > 2 else 1
        yield from (run[at : at + size] for at in range(0, len(run), size))


def _pairs(row: list[Write]) -> str:
    return 'b"' + "".join(f"\\x{each.register:02x}\\x{each.value:02x}" for each in row) + '"'


def _meaning(chip: VirtualChip, row: list[Write]) -> str:
    first = meaning(chip, row[0].register, row[0].value)
    last = list(chip.LAYOUT.by_address[row[-1].register])[-1]
    return f"{first}; likewise up to {last}" if row[1:] else first


def _drive(recording: Recording, step: Drive, is_new: bool) -> Iterator[str]:
    name = f"{recording.bench.ends(step.pin)[0].lower()}_{re.sub(r'[^0-9A-Za-z]', '', step.pin)}"
    if recording.is_circuitpython and is_new:
        yield f"{name} = digitalio.DigitalInOut(board.{step.pin})"
        yield f"{name}.switch_to_output({step.level})"
    elif recording.is_circuitpython:
        yield f"{name}.value = {step.level}"
    elif is_new:
        pin = step.pin if step.pin.isdigit() else f'"{step.pin}"'
        yield f"{name} = Pin({pin}, Pin.OUT, value={step.level:d})"
    else:
        yield f"{name}.value({step.level:d})"
