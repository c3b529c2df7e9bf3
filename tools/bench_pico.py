"""Print what the library costs on an emulated Pico: start-up, heap and repeated calls."""

import argparse
import sys
from pathlib import Path
from typing import NamedTuple

from bench_jobs import CALLS, LM3633, OTHER_CHIPS, PROGRAMS, chip_of
from figures_page import show
from make_packages import ROOT
from pico import RUNTIMES, Result, RigError, has_compiler, run

ALL = PROGRAMS | OTHER_CHIPS
NAMES = dict(zip(RUNTIMES, ("MicroPython", "CircuitPython"), strict=True))
START_UP = """import gc, sys
gc.collect()
before = gc.mem_alloc()
mark("start")
{}
mark("end")
gc.collect()
print(gc.mem_alloc() - before, sum([name.startswith("ti_lmu") for name in sys.modules]))
"""
REPEATS = 20
SET_UP = LM3633 + "import gc\nchip = LM3633(i2c)\nled, rgb = chip.indicator(1), chip.rgb(4, 5, 6)\n"
REPEAT = """def repeat(led, rgb, times):
    for n in range(times):
        odd = n & 1
        {call}
repeat(led, rgb, 2)
gc.collect()
mark("{name}")
repeat(led, rgb, {times})
mark("{name} end")
"""


class Board(NamedTuple):
    """A runtime with a library on its drive, compiled or not."""

    runtime: str
    lib: Path
    mpy: bool

    def __str__(self) -> str:
        return f"{NAMES[self.runtime]} from `{'.mpy' if self.mpy else '.py'}`"

    def run(self, program: str, registers: dict[str, bytes] | None = None) -> Result:
        """Run a program beside the chip that it imports."""
        chips = [chip_of(program).upper()]
        return run(program, self.lib, self.runtime, chips, mpy=self.mpy, registers=registers)

    def start_up(self, name: str) -> list[str]:
        """Return a program's ms from its first import, the KB that it keeps, and its modules."""
        left = self.run(PROGRAMS["blink"]).registers if name == "attach" else None
        result = self.run(START_UP.format(ALL[name]), left)
        kept, modules = map(int, result.output.split())
        return [f"{result.ms('start', 'end'):.0f}", f"{kept / 1000:.1f}", str(modules)]

    def calls(self) -> dict[str, list[str]]:
        """Return the ms of each of CALLS, less an empty loop's, and its ms on the wire."""
        jobs = {"loop": "pass", **CALLS}
        steps = [REPEAT.format(name=name, call=call, times=REPEATS) for name, call in jobs.items()]
        result = self.run(SET_UP + "".join(steps))
        found = {}
        for name in CALLS:
            took = result.ms(name, f"{name} end") - result.ms("loop", "loop end")
            wire = sum(each.wire for each in result.traffic(name, f"{name} end"))
            found[name] = [f"{ms / REPEATS:.2f}" for ms in (took, wire)]
        return found


def main() -> None:
    """Read the command line, and print the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--lib", type=Path, default=ROOT / "lib", help="another release's lib folder")
    add("--runtime", choices=RUNTIMES, help="default: both")
    add("--py", action="store_true", help="do not compile the library")
    add("--only", nargs="+", choices=[*ALL, "others", "calls"], help="default: all but others")
    add("--write", action="store_true", help="put the tables in docs/performance.md")
    given = parser.parse_args()
    if given.write and (given.only or given.runtime or given.lib != ROOT / "lib"):
        parser.error("--write takes whole tables of this library: no --only, --runtime or --lib")
    boards = [
        Board(runtime, given.lib, not given.py and has_compiler(runtime))
        for runtime in ([given.runtime] if given.runtime else RUNTIMES)
    ]
    wanted = given.only or [*PROGRAMS, "calls"]
    names = [name for name in ALL if name in wanted or (name in OTHER_CHIPS and "others" in wanted)]
    if names:
        head = [cell for board in boards for cell in (f"{board}, ms", "KB kept", "Modules")]
        rows = [[f"`{n}`", *(cell for each in boards for cell in each.start_up(n))] for n in names]
        show(["Program", *head], rows, given.write)
    if "calls" in wanted:
        timed = [board.calls() for board in boards]
        head = [cell for board in boards for cell in (f"{board}, ms", "On the wire")]
        rows = [[f"`{name}`", *(cell for each in timed for cell in each[name])] for name in CALLS]
        show(["Repeated call", *head], rows, given.write)


if __name__ == "__main__":
    try:
        main()
    except RigError as error:
        sys.exit(str(error))
