"""Measure RAM, bus traffic and speed. With --check, only hold figures to their budgets."""

import json
import platform
import sys
import tempfile
from pathlib import Path

import bench_board as board
import bench_host as host
import bench_jobs as jobs
import history
from make_packages import ROOT

BUDGETS = board.TOOLS / "budgets.json"
README_JOB = jobs.SIMPLE["lm3633"]


def exact_figures(library: Path) -> dict[str, int]:
    """Return what repeats, exactly or but for fragmentation, and so has a budget."""
    figures = {}
    for chip, job in jobs.SIMPLE.items():
        figures[f"KiB of heap needed, {chip}"] = board.needed_heap(library, job)
    figures[".mpy bytes loaded by the README"] = sum(board.loaded(library, README_JOB).values())
    files = (library / "ti_lmu").rglob("*.mpy")
    figures[".mpy bytes, whole library"] = sum(file.stat().st_size for file in files)
    allocated = board.program(library, 400_000, "allocation.py")
    figures["bytes allocated by level, on() and off()"] = sum(allocated)
    chase = ROOT / "examples" / "chase.py"
    figures["bytes of heap needed by the baked chase"] = board.baked_heap(chase, library.parent)
    for name, programs in {
        "the README": [README_JOB],
        "every feature": list(jobs.EVERYTHING.values()),
        "a status light": [jobs.construct("lm3633") + jobs.STATUS],
    }.items():
        figures[f"bytes of stack for {name}"] = max(
            board.needed_stack(library, job) for job in programs
        )
    return figures | host.traffic()


def print_memory(library: Path, sources: Path, figures: dict[str, int]) -> None:
    """Print the heap beside the peer's, and what the README's program loads."""
    peer = board.needed_heap(library, jobs.PEER, "BusioBus")
    peer_source = board.needed_heap(sources, jobs.PEER, "BusioBus")
    print(f"\nKiB of heap for one light, and over the AW9523 driver's {peer} and {peer_source}")
    print("            from .mpy   from .py    bytes kept on 32 bits: one light, every feature")
    for chip, job in jobs.SIMPLE.items():
        ours, source = figures[f"KiB of heap needed, {chip}"], board.needed_heap(sources, job)
        kept = [board.kept_heap(library, each) for each in (job, jobs.EVERYTHING[chip])]
        row = f"{ours:3} {ours / peer:4.2f} x {source:4} {source / peer_source:4.2f} x"
        print(f"  {chip:8} {row} {kept[0]:8} {kept[1]:8}")
    print("\n.mpy bytes that the README's program loads")
    for name, size in board.loaded(library, README_JOB).items():
        print(f"  {name:28}{size:6}")


def print_speeds(library: Path, release: Path, folder: Path) -> None:
    """Print the times of the drivers and of the simulator, beside release 0.1's."""
    old = board.stage(folder / "old", compiled=True, library=release / "lib" / "ti_lmu")
    # In turns, so that a busy moment of the machine does not favour either.
    runs = [[board.program(each, 200_000, "speed.py") for each in (old, library)] for _ in range(5)]
    before, after = (
        {name: min(run[side][name] for run in runs) for name in runs[0][side]} for side in (0, 1)
    )
    print(f"\nMicroseconds for a call on {platform.machine()}, beside release 0.1")
    for name in sorted(after):
        speedup = before[name] / after[name]
        print(f"  {name:8}{after[name]:8.2f}{before[name]:8.2f}{speedup:6.2f} x as fast")
    print("\nSimulating a loop of level writes")
    then, now = (host.level_loop(each, 20_000, folder / "loop")[0] for each in (release, ROOT))
    print(f"  20,000: {now:.2f} s, release 0.1 {then:.2f} s, {then / now:.1f} x as fast")
    seconds, megabytes = host.level_loop(ROOT, 1_000_000, folder / "loop")
    print(f"  a million: {seconds:.1f} s, peak memory {megabytes:.0f} MB")
    print("\nSimulating six blinking LEDs")
    for days in 1, 10:
        seconds, peak = host.blinking(days)
        print(f"  {days:2} day(s): {seconds:.3f} s, peak memory {peak // 1024} KiB")


def main() -> int:
    """Print the figures, and return 1 if any is over its budget."""
    if not (board.MICROPYTHON and board.WASM.exists()):
        sys.exit("the benchmark needs both builds of MicroPython: run `make bench`")
    budgets = json.loads(BUDGETS.read_text())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        library = board.stage(folder / "mpy", compiled=True)
        figures = exact_figures(library)
        over = [name for name, figure in figures.items() if figure > budgets.get(name, -1)]
        print(f"{'Exact figures':44}measured  budget")
        for name, figure in figures.items():
            print(f"  {name:42}{figure:8}{budgets.get(name, '-'):>8}{'  OVER' * (name in over)}")
        if "--check" not in sys.argv:
            print_memory(library, board.stage(folder / "py", compiled=False), figures)
            if not history.available(history.RELEASE):
                sys.exit("the times need release 0.1: clone the project with its history")
            print_speeds(library, history.unpack(history.RELEASE, folder / "release"), folder)
    return bool(over)


if __name__ == "__main__":
    sys.exit(main())
