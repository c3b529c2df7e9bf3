"""The `ti-lmu-sim` command."""

import argparse
import importlib.util
import re
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from . import report
from .bench import Bench
from .chips import CHIPS
from .chips.als import UNITS
from .chips.lm3533 import VirtualLM3533
from .design import Design
from .firmware import Run, read_source

SHOWN_VIOLATIONS = 20


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. Return 0, or 1 for a problem found, or 2 for a bad request."""
    options = _parser().parse_args(arguments)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    try:
        return int(options.action(options))
    except (OSError, ValueError) as error:
        print(f"ti-lmu-sim: {error}", file=sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="ti-lmu-sim", description="Virtual TI lighting chips.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    run = commands.add_parser("run", help="run firmware and show what each LED does")
    run.set_defaults(action=_run)
    add = run.add_argument
    add("files", nargs="+", metavar="FILE", help="firmware, in the order that the board runs it")
    add("--chip", type=str.lower, choices=CHIPS, help="default: the one that the firmware imports")
    add("--address", type=address, help="the chip's address, such as 0x38")
    add("--duration", type=float, default=10, metavar="S", help="seconds to simulate (default 10)")
    add("--plot", metavar="FILE", help="draw the currents, as .png, .svg or .pdf")
    add("--trace", action="store_true", help="list the decoded bus traffic")
    add("--interpreter", metavar="PATH", help="a MicroPython or CircuitPython executable")
    add("--lib", metavar="DIR", help="a folder with the ti_lmu to use")
    add("--wire", action="append", default=[], metavar="PIN=PIN", help="such as GP6=HWEN")
    add("--pull-up", action="store_true", help="the enable pin has a pull-up resistor")
    add("--tied-high", action="store_true", help="no pin of the board drives the enable pin")
    add("--series", type=int, metavar="N", help="LEDs of 3.2 V in each string (default 4)")
    add("--light", type=light, metavar="S:LEVEL,...", help="the LM3533's light sensor over time")
    add("--light-unit", choices=UNITS, default="V", help="what the sensor gives (default V)")

    design = commands.add_parser("design", help="size the boost converter for a backlight")
    design.set_defaults(action=_design)
    add = design.add_argument
    add("--chip", type=str.lower, choices=CHIPS, default="lm3633")
    add("--series", type=int, required=True, help="LEDs in each string")
    add("--strings", type=int, required=True)
    add("--vf", type=float, required=True, help="an LED's highest forward voltage in V")
    add("--current", type=float, required=True, help="mA in each string")
    add("--vin", type=float, required=True, help="the lowest input voltage in V")
    add("--inductor", type=float, default=10, help="uH (default 10)")
    add("--efficiency", type=float, default=0.8, help="0.3 to 1 (default 0.8)")
    return parser


def address(text: str) -> int:
    """Parse an address in any base."""
    return int(text, 0)


def light(text: str) -> list[tuple[float, float]]:
    """Parse a steady level, or `seconds:level` points separated by commas."""
    points = [point.rpartition(":") for point in text.split(",")]
    return [(float(time or 0), float(level)) for time, _, level in points]


def _design(options: argparse.Namespace) -> bool:
    names = "chip", "series", "strings", "vf", "current", "vin", "inductor", "efficiency"
    design = Design(*(getattr(options, name) for name in names))
    print(design)
    return bool(design.obstacles)


def _run(options: argparse.Namespace) -> bool:
    if options.plot and not importlib.util.find_spec("matplotlib"):
        raise ValueError("--plot needs matplotlib: pip install matplotlib")
    run = Run(_bench(options), options.duration, options.interpreter, options.lib, sys.stdout.write)
    run.execute(options.files, guess_enable=not options.tied_high)
    if run.output:
        print("" if run.output.endswith("\n") else "\n")
    if options.trace:
        print(*report.trace(run), "", sep="\n")
    width = min(max(shutil.get_terminal_size().columns - 41, 30), 100)
    unicode = "utf" in (sys.stdout.encoding or "").lower()
    print(f"Simulated {run.chip.NAME} at 0x{run.chip.address:02X}", "", sep="\n")
    rows = report.timeline(run.chip, width, report.BLOCKS if unicode else report.ASCII_BLOCKS)
    print(*rows, "", *report.summary(run), sep="\n", flush=True)
    _complain(run)
    if options.plot:
        from .plot import draw

        draw(run, options.plot)
    return bool(run.problems)


def _bench(options: argparse.Namespace) -> Bench:
    bench = Bench(options.chip or _guess_chip(options.files), options.address)
    bench.pull_up = options.pull_up
    for wire in options.wire:
        if wire.count("=") != 1:
            raise ValueError(f"--wire takes BOARD_PIN=CHIP_PIN, such as GP6=HWEN, not {wire!r}")
        bench.wire(*wire.split("="))
    if options.series is not None:
        for string in bench.chip.STRINGS:
            bench.chip.fit(string, options.series)
    if options.light:
        if not isinstance(bench.chip, VirtualLM3533):
            raise ValueError("--light needs --chip lm3533, the only chip with a sensor input")
        bench.chip.set_light(options.light, options.light_unit)
    return bench


def _guess_chip(files: Sequence[str]) -> str:
    text = "\n".join(read_source(Path(file)) for file in files)
    imports = "\n".join(re.findall(r"^\s*(?:from|import)\s.*", text, re.MULTILINE)).lower()
    named = [chip for chip in CHIPS if chip in imports]
    if len(named) != 1:
        raise ValueError(f"say which chip to simulate: --chip {'|'.join(CHIPS)}")
    return named[0]


def _complain(run: Run) -> None:
    if run.error:
        print(f"\n{run.error.rstrip()}", file=sys.stderr)
    violations = run.chip.violations
    if violations:
        print("\nBroken datasheet rules:", file=sys.stderr)
        for violation in violations[:SHOWN_VIOLATIONS]:
            print(f"  {violation}", file=sys.stderr)
        if violations[SHOWN_VIOLATIONS:]:
            print(f"  and {len(violations) - SHOWN_VIOLATIONS} more", file=sys.stderr)
    elif not run.error:
        print("No datasheet rule was broken.")
