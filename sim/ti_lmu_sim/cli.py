"""The `ti-lmu-sim` command."""

import argparse
import importlib.util
import os
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from . import report
from .bake import CannotBakeError, OtherAddressError, bake
from .chips import CHIPS
from .design import Design
from .firmware import Run
from .options import (
    add_board_options,
    add_doubt_options,
    add_input_options,
    add_stand_in_options,
    give_inputs,
    make_bench,
)
from .project import Project

INTERRUPTED = 130  # the shell's status for Ctrl-C
SHOWN_VIOLATIONS = 20


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. Return 0, or 1 for a problem found, or 2 for a bad request."""
    options = _parser().parse_args(arguments)
    options.words = sys.argv[1:] if arguments is None else arguments
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    try:
        return int(options.action(options))
    except (OSError, ValueError) as error:
        print(f"ti-lmu-sim: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return INTERRUPTED


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="ti-lmu-sim", description="Virtual TI lighting chips.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    run = commands.add_parser("run", help="run firmware and show what each LED does")
    run.set_defaults(action=_run)
    add = run.add_argument
    add("files", nargs="+", metavar="PATH", help="a project's folder, or files in running order")
    add("--duration", type=float, default=10, metavar="S", help="seconds to simulate (default 10)")
    add("--plot", metavar="FILE", help="draw the run, as .png, .svg or .pdf")
    add("--trace", action="store_true", help="list the decoded bus traffic")
    add("--interpreter", metavar="PATH", help="a MicroPython or CircuitPython executable")
    add("--lib", metavar="DIR", help="a folder with the ti_lmu to use")
    add_board_options(run)
    add_doubt_options(run)
    add_stand_in_options(run)
    add_input_options(run)

    bake = commands.add_parser("bake", help="turn a program into a boot.py that needs no library")
    bake.set_defaults(action=_bake)
    bake.add_argument("source", metavar="FILE", help="a program that sets a chip up, and ends")
    bake.add_argument("-o", "--output", required=True, metavar="FILE", help="the file to write")
    add_board_options(bake)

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


def _design(options: argparse.Namespace) -> bool:
    names = "chip", "series", "strings", "vf", "current", "vin", "inductor", "efficiency"
    design = Design(*(getattr(options, name) for name in names))
    print(design)
    return bool(design.obstacles)


def _bake(options: argparse.Namespace) -> int:
    output = Path(options.output)
    if Path(options.source).is_dir():
        raise ValueError(f"bake takes one file, and {options.source} is a folder")
    project = Project([options.source])
    if output.is_dir() or not output.resolve().parent.is_dir():
        raise ValueError(f"-o needs a file's name in a folder that exists, not {output}")
    if output.exists() and any(map(output.samefile, [*project.files, *project.modules])):
        raise ValueError(f"-o would overwrite the source, {output}")
    words = [f'"{word}"' if " " in word else word for word in options.words]
    try:
        text, recording = bake(
            project,
            lambda seed: make_bench(options, project, seed),
            " ".join(["ti-lmu-sim", *words]),
            guess_enable=not options.tied_high,
        )
    except CannotBakeError as error:
        if isinstance(error, OtherAddressError) and not (
            options.address or "@" in str(options.chip)
        ):
            options.address = error.address
            return _bake(options)
        print(f"ti-lmu-sim: cannot bake {options.source}: {error}", file=sys.stderr)
        return 1
    _replace(output, text)
    for note in report.notes(recording):
        print(note)
    runtime = "CircuitPython" if recording.is_circuitpython else "MicroPython"
    print(f"Wrote {output} for {runtime}. In the simulator it gives the source's currents and")
    print("breaks no rule, from power-on and with other values in the registers.")
    return 0


def _replace(file: Path, text: str) -> None:
    """Write a file whole, or not at all."""
    draft = file.with_name(f".{file.name}.{os.getpid()}")
    try:
        draft.write_bytes(text.encode())
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def _run(options: argparse.Namespace) -> int:
    if options.plot and not importlib.util.find_spec("matplotlib"):
        raise ValueError("--plot needs matplotlib: pip install matplotlib")
    if options.plot and not Path(options.plot).resolve().parent.is_dir():
        raise ValueError(f"--plot: there is no folder {Path(options.plot).parent}")
    bench = make_bench(options, Project(options.files))
    bench.readings, bench.host_time = options.reading, options.host_time
    give_inputs(options, bench)
    progress = _Progress()
    run = Run(
        bench, options.duration, options.interpreter, options.lib, progress.print, options.stand_in
    )
    run.on_progress = lambda: progress.show(bench.clock.now, run.duration)
    with _stopping_on_ctrl_c(run):
        run.execute(options.files, guess_enable=not options.tied_high)
    progress.print("")
    if run.output:
        print("" if run.output.endswith("\n") else "\n")
    if options.trace:
        print(*report.trace(run), "", sep="\n")
    width = min(max(shutil.get_terminal_size().columns - 41, 30), 100)
    blocks = report.BLOCKS if "utf" in (sys.stdout.encoding or "").lower() else report.ASCII_BLOCKS
    for chip in bench.bus.chips.values():
        print(f"Simulated {chip.NAME} at 0x{chip.address:02X}", "", sep="\n")
        print(*report.timeline(chip, width, blocks), "", sep="\n")
    print(*report.summary(run), sep="\n", flush=True)
    _complain(run)
    if options.plot:
        from .plot import draw

        draw(run, options.plot)
    return INTERRUPTED if run.interrupted else bool(run.problems)


class _Progress:
    """A line on a terminal that says how far a long run has got."""

    def __init__(self) -> None:
        self._due = time.monotonic() + 1 if sys.stderr.isatty() else float("inf")
        self._width = 0
        self._line_is_free = True

    def show(self, now: float, duration: float) -> None:
        if time.monotonic() > self._due and self._line_is_free:
            self._due = time.monotonic() + 0.2
            text = f"{now / duration:.0%} of {report.seconds(duration)}; Ctrl-C stops and reports"
            print(f"\r{text:{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(text)

    def print(self, text: str) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
        self._width, self._line_is_free = 0, text.endswith("\n")
        sys.stdout.write(text)


@contextmanager
def _stopping_on_ctrl_c(run: Run) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, lambda *_: run.stop())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _complain(run: Run) -> None:
    if run.error:
        print(f"\n{run.error.rstrip()}", file=sys.stderr)
    violations = sorted(each for chip in run.bus.chips.values() for each in chip.violations)
    if violations:
        print("\nBroken datasheet rules:", file=sys.stderr)
        for violation in violations[:SHOWN_VIOLATIONS]:
            print(f"  {violation}", file=sys.stderr)
        if violations[SHOWN_VIOLATIONS:]:
            print(f"  and {len(violations) - SHOWN_VIOLATIONS} more", file=sys.stderr)
    elif not run.error:
        print("No datasheet rule was broken.")
