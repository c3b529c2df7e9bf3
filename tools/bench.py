"""Measure RAM, bus traffic and speed. With --check, fail if an exact figure exceeds its budget."""

import importlib.util
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import bench_jobs as jobs
from build_mpy import add_file, micropython_compiler
from make_packages import LIBRARY, ROOT
from ti_lmu.lm3533 import LM3533
from ti_lmu.lm3633 import LM3633
from ti_lmu_sim import Bench, report

TOOLS = ROOT / "tools"
PACKAGE = "node_modules/@micropython/micropython-webassembly-pyscript/micropython.mjs"
WASM = Path(os.environ.get("TI_LMU_NPM", ROOT / ".tools"), PACKAGE)
MICROPYTHON = shutil.which("micropython", path=Path(sys.executable).parent)
BUDGETS = TOOLS / "budgets.json"
DAY = 86_400


def stage(folder: Path, compiled: bool) -> Path:
    """Put the library, its dependencies and the null buses in a folder, as .mpy or as source."""
    roots = [LIBRARY]
    for name in "adafruit_bus_device", "adafruit_register":
        spec = importlib.util.find_spec(name)
        assert spec and spec.submodule_search_locations
        roots.append(Path(spec.submodule_search_locations[0]))
    sources = {file.relative_to(root.parent): file for root in roots for file in root.rglob("*.py")}
    sources[Path("null_bus.py")] = TOOLS / "bench_programs" / "null_bus.py"
    compiler = micropython_compiler() if compiled else None
    for name, source in sources.items():
        add_file(compiler, source, name, folder)
    return folder


def heap(library: Path, steps: list[str], bus: str = "MachineBus") -> list[int]:
    """Return the bytes that each step retains, on the 32-bit build."""
    steps = [f"import null_bus\ni2c = null_bus.{bus}()", *steps]
    command = ["node", str(TOOLS / "heap.mjs"), str(WASM), str(library)]
    done = subprocess.run(command, input=json.dumps(steps), capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr[-2000:])
    used = json.loads(done.stdout)
    return [after - before for before, after in zip(used, used[1:], strict=False)]  # noqa: RUF007


def unix(library: Path, size: int, *arguments: str) -> subprocess.CompletedProcess[str]:
    """Run the unix build with a heap of `size` bytes."""
    command = [str(MICROPYTHON), "-X", f"heapsize={size}", *arguments]
    environment = os.environ | {"MICROPYPATH": str(library)}
    return subprocess.run(command, env=environment, capture_output=True, text=True, cwd=library)


def program(library: Path, size: int, name: str) -> object:
    """Run a file of bench_programs, and return the JSON that it prints."""
    source = shutil.copy(TOOLS / "bench_programs" / name, library)
    done = unix(library, size, str(source))
    if done.returncode:
        raise RuntimeError(done.stdout + done.stderr)
    return json.loads(done.stdout)


def smallest_heap(library: Path) -> int:
    """Return the least KiB from which on the demo runs on the 64-bit build, five sizes in a row."""
    demo = "import null_bus\ni2c = null_bus.MachineBus()\n" + jobs.SIMPLE["lm3633"]
    passed = 0
    for size in range(16, 400):
        passed = 0 if unix(library, size * 1024, "-c", demo).returncode else passed + 1
        if passed == 5:
            return size - 4
    raise RuntimeError("the demo does not run")


def traffic() -> dict[str, int]:
    """Count transfers on the simulator."""
    counts = {}
    with Bench("lm3633") as bench:
        chip, log = LM3633(bench.i2c), bench.bus.log
        start = len(log)
        exec(jobs.CHASE, {"chip": chip})
        counts["writes for the chase of Table 42"] = len(bench.bus.writes(start))
        start = len(log)
        bench.sleep(3600)
        counts["transfers in an hour of patterns"] = len(log) - start
        for bits, light in (8, chip.indicator(1)), (11, chip.backlight(1)):
            light.on()
            start = len(log)
            light.level = 101
            counts[f"transfers to change a lit {bits}-bit level"] = len(log) - start
    with Bench("lm3533") as bench:
        sensing = LM3533(bench.i2c)
        sensing.backlight(1).follow(sensing.light_sensor(), (1, 2, 3, 4, 5))
        bench.chip.set_light([(0, 0), (3600, 2)])
        start = len(bench.bus.log)
        bench.sleep(3600)
        counts["transfers in an hour of light sensing"] = len(bench.bus.log) - start
    return counts


def simulate(days: int) -> tuple[float, int]:
    """Return the seconds and the peak bytes that a summary of six blinking LEDs takes."""

    def work() -> None:
        with Bench("lm3633") as bench:
            exec(jobs.CHASE, {"chip": LM3633(bench.i2c)})
            bench.sleep(days * DAY)
            list(report.timeline(bench.chip, 60))

    start = time.perf_counter()
    work()
    seconds = time.perf_counter() - start
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def exact_figures(library: Path) -> dict[str, int]:
    """Return what repeats to the byte, and so has a budget."""
    figures = {}
    for kind, programs in ("simple", jobs.SIMPLE), ("everything", jobs.EVERYTHING):
        for chip, source in programs.items():
            figures[f"heap, {chip}, {kind}"] = heap(library, [source])[0]
    figures["bytes allocated by level, on() and off()"] = sum(
        program(library, 400_000, "allocation.py")
    )
    files = (library / "ti_lmu").rglob("*.mpy")
    figures[".mpy bytes, whole library"] = sum(file.stat().st_size for file in files)
    return figures | traffic()


def print_comparisons(library: Path, sources: Path, figures: dict[str, int]) -> None:
    """Print the figures that are only reported."""
    print("\nRetained heap beside the conventional way (bytes)")
    for chip, source in jobs.CONVENTIONAL.items():
        theirs, ours = heap(library, [source], "BusioBus")[0], figures[f"heap, {chip}, simple"]
        on_busio = heap(library, [jobs.SIMPLE[chip]], "BusioBus")[0]
        print(f"  {chip:8} {ours:6} / {theirs:6} = {ours / theirs:.2f}   on busio.I2C {on_busio}")

    print("\nEach module's share of the LM3633 blink (heap bytes, .mpy bytes)")
    modules = [
        "__init__",
        "fields",
        "loader",
        "chip",
        "light",
        "indicator",
        "lm3633",
        "lm3633_indicator",
    ]
    steps = [f"import ti_lmu.{name}".removesuffix(".__init__") for name in modules]
    *shares, rest = heap(library, [*steps, jobs.SIMPLE["lm3633"]])
    for name, share in zip(modules, shares, strict=True):
        print(f"  {name:18}{share:6}{(library / 'ti_lmu' / f'{name}.mpy').stat().st_size:6}")
    print(f"  {'objects and names':18}{rest:6}")

    print("\nSmallest heap for the demo, 64-bit")
    print(f"  from .mpy {smallest_heap(library)} KiB, from .py {smallest_heap(sources)} KiB")

    times = program(library, 80_000, "speed.py")
    print(f"\nTime to set an 8-bit level on {platform.machine()} (us)")
    for name in "bare", "ours", "conventional":
        print(f"  {name:14}{times[name]:6.3f}  {times[name] / times['bare']:5.1f} x bare")
    print(f"  ours is {times['conventional'] / times['ours']:.1f} x as fast as RWBits")

    print("\nSimulating six blinking LEDs")
    for days in 1, 10:
        seconds, peak = simulate(days)
        print(f"  {days:2} day(s): {seconds:.3f} s, peak memory {peak // 1024} KiB")


def main() -> int:
    """Print the figures, and return 1 if any is over its budget."""
    if not (MICROPYTHON and WASM.exists()):
        sys.exit("the benchmark needs both builds of MicroPython: run `make bench`")
    budgets = json.loads(BUDGETS.read_text())
    with tempfile.TemporaryDirectory() as folder:
        library = stage(Path(folder, "mpy"), compiled=True)
        figures = exact_figures(library)
        over = [name for name, figure in figures.items() if figure > budgets.get(name, -1)]
        print(f"{'Exact figures':44}measured  budget")
        for name, figure in figures.items():
            print(f"  {name:42}{figure:8}{budgets.get(name, '-'):>8}{'  OVER' * (name in over)}")
        if "--check" not in sys.argv:
            print_comparisons(library, stage(Path(folder, "py"), compiled=False), figures)
    return bool(over)


if __name__ == "__main__":
    sys.exit(main())
