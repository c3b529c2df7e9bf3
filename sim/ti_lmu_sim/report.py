"""A run as text: the decoded trace, and a timeline for each LED."""

import math
from collections.abc import Iterator

from .chips.base import VirtualChip
from .chips.lm3632a import VirtualLM3632A
from .firmware import Run
from .led import LED

BLOCKS = "·▁▂▃▄▅▆▇█"
ASCII_BLOCKS = " ..::==##"


def seconds(time: float) -> str:
    """Return a time in the unit that suits it."""
    if time >= 7200:
        return f"{time / 3600:.4g} h"
    return f"{time:.4g} s" if time >= 1 or not time else f"{time * 1000:.3g} ms"


def trace(run: Run) -> Iterator[str]:
    """Yield a line for each register read or written, and for each transfer that failed."""
    pointer = 0
    for each in run.bus.log:
        pointer = each.written[0] if each.written else pointer
        stamp = f"{each.time:10.5f} s  0x{each.address:02X}"
        if each.failed:
            if each.written:  # an empty one is a scan
                yield f"{stamp}  no answer to {each.written.hex(' ')}"
            continue
        for verb, values in ("write", each.written[1:]), ("read ", each.read):
            for register, value in enumerate(values, pointer):
                fields = run.chip.LAYOUT.describe(register, value)
                yield f"{stamp}  {verb} 0x{register:02X} = 0x{value:02X}  {fields}"


def behaviour(led: LED) -> str:
    """Return what an LED is doing now, and its peak so far."""
    if led.period:
        state = f"period {led.period:.3f} s"
    else:
        state = f"now {led.current:.4g} mA" if led.current else "now dark"
    return f"{state}, peak {led.peak():.4g} mA"


def slice_peaks(led: LED, end: float, slices: int) -> list[float]:
    """Return the peak mA in each of some equal slices of the first `end` seconds."""
    return [led.peak(end * at / slices, end * (at + 1) / slices) for at in range(slices)]


def timeline(chip: VirtualChip, width: int, blocks: str = BLOCKS) -> Iterator[str]:
    """Yield a row for each LED that lit: the peak in each slice of time, on its own scale."""
    end = chip.clock.now
    lit = [led for led in chip.leds.values() if led.peak()]
    for led in lit:
        top = led.peak()
        peaks = slice_peaks(led, end, width)
        row = "".join(blocks[min(math.ceil(8 * peak / top), 8)] for peak in peaks)
        yield f"{led.name:<7}{row}  {behaviour(led)}"
    if lit:
        yield f"{'':<7}0{seconds(end):>{width - 1}}"
    dark = [name for name, led in chip.leds.items() if led not in lit]
    if dark:
        yield f"{'dark':<7}{' '.join(dark)}"
    if isinstance(chip, VirtualLM3632A) and chip.rail_log:
        yield f"{'rails':<7}" + ", ".join(
            f"{rail} {volts:g} V" for rail, volts in chip.rails.items()
        )


def summary(run: Run) -> Iterator[str]:
    """Yield how the firmware ended, how much it used the bus, and any notes."""
    log = run.bus.log
    traffic = f"{len(log)} transfers ({sum(each.is_write for each in log)} writes)"
    if run.ended is not None:
        after = sum(each.time > run.ended for each in log)
        yield (
            f"The firmware ended at {seconds(run.ended)}. Bus traffic: {traffic}, "
            f"{after or 'none'} of them after that."
        )
    else:
        state = "failed" if run.error else f"was still running at {seconds(run.duration)}"
        last = f", the last at {seconds(log[-1].time)}" if log else ""
        yield f"The firmware {state}. Bus traffic: {traffic}{last}."
    for note in dict.fromkeys(run.bench.notes):
        yield f"Note: {note}."
