"""Running a baked file beside the recording of its source, before anyone else does."""

import math
import tempfile
from bisect import bisect_left
from collections.abc import Callable, Iterator
from pathlib import Path

from ..bench import Bench
from ..chips.base import VirtualChip
from ..chips.lm3533 import VirtualLM3533
from ..firmware import Run
from .recording import Recording
from .steps import CannotBakeError, Write

SCRAMBLED_STARTS = 6
_WATCHED = 30  # seconds after the program's end
_SAMPLES = 300
_STAIR = 200  # seconds of each light level: more than the sensor's longest delay and ramp
_LEVELS = [0.05 + 0.1 * step for step in (*range(20), *reversed(range(19)))]  # V


def check(baked: str, source: Recording, make_bench: Callable[[int], Bench]) -> None:
    """Raise `CannotBakeError` unless some text does what its source does, from any start."""
    daylight = _pass_a_day(source.bench)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "boot.py")
        file.write_text(baked)
        for seed in range(1 + SCRAMBLED_STARTS):
            bench = make_bench(seed)
            # Every other start does without the enable pin, which would clear the registers.
            for address, pin in () if seed % 2 else source.enabling.pins.items():
                chip = bench.bus.chips[address]
                bench.wire(pin, chip.ENABLE_PIN, chip)
            for chip in bench.bus.chips.values() if seed else ():
                chip.scramble(seed)
            run = Run(bench, source.duration).execute([file], guess_enable=False)
            _pass_a_day(bench)
            for difference in _differences(source, run, daylight):
                start = "with other values in the registers" if seed else "from power-on"
                raise CannotBakeError(f"the baked file would differ {start}: {difference}")


def _pass_a_day(bench: Bench) -> list[float]:
    """Take any light sensor from dark to bright and back. Return the end of each step."""
    chips = [chip for chip in bench.bus.chips.values() if isinstance(chip, VirtualLM3533)]
    ends = []
    for volts in _LEVELS if chips else ():
        for chip in chips:
            chip.set_light(volts)
        bench.sleep(_STAIR)
        ends.append(bench.clock.now - 1)
    return ends


def _differences(source: Recording, baked: Run, daylight: list[float]) -> Iterator[str]:
    yield from baked.problems
    if baked.output != source.output or baked.ended is None or source.ended is None:
        yield f"it prints {baked.output!r}"
        return
    # The baked file is spared the reads, so the two drift apart by up to their time on the bus.
    slack = source.bus.seconds(1, 1) * (len(source.bus.log) + len(baked.bus.log))
    end = min(source.ended + _WATCHED, source.duration)
    times = [*source.board.times, *(end * at / _SAMPLES for at in range(_SAMPLES)), *daylight]
    for address, theirs in source.bus.chips.items():
        ours = baked.bus.chips[address]
        # Until the program lights something, an earlier light may still be going out.
        start = min(_first_lit(theirs, times), source.ended) + slack
        yield from _currents(theirs, ours, [time for time in times if time >= start], slack)
        writes = [step for step in source.steps if isinstance(step, Write)]
        for register in [write.register for write in writes if write.address == address]:
            value = ours.registers[register]
            if (value ^ theirs.registers[register]) & ours.LAYOUT.writable[register]:
                yield f"register 0x{register:02X} holds 0x{value:02X}"
        if getattr(theirs, "rails", None) != getattr(ours, "rails", None):
            yield "the LCD's rails have other voltages"


def _first_lit(chip: VirtualChip, times: list[float]) -> float:
    """Return the first of some times by which an LED has been lit, or infinity."""
    leds, times = chip.leds.values(), sorted(times)
    place = bisect_left(times, True, key=lambda time: any(led.peak(0, time) for led in leds))
    return times[place] if place < len(times) else math.inf


def _currents(
    theirs: VirtualChip, ours: VirtualChip, times: list[float], slack: float
) -> Iterator[str]:
    for name, led in theirs.leds.items():
        for time in times:
            current, wanted = ours.leds[name].current_at(time), led.current_at(time)
            if current == wanted:
                continue
            least, most = led.extremes(max(time - slack, 0), time + slack)
            if not math.isclose(current, min(max(current, least), most), abs_tol=1e-6):
                yield f"at {time:.3f} s, {name} has {current:.4g} mA and not {wanted:.4g}"
