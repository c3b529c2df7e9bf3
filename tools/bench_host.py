"""Measurements on the simulator: the drivers' bus traffic, and its own speed and memory."""

import os
import subprocess
import sys
import time
import tracemalloc
from pathlib import Path

import bench_jobs as jobs
from ti_lmu.lm3533 import LM3533
from ti_lmu.lm3633 import LM3633
from ti_lmu_sim import Bench, report

DAY = 86_400
TIMED_RUN = """
import resource, sys, time, ti_lmu_sim
start = time.perf_counter()
run = ti_lmu_sim.run(sys.argv[1], duration=1000)
assert run.ended and not run.problems, run.problems
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(time.perf_counter() - start, peak / (2**20 if sys.platform == "darwin" else 2**10))
"""


def traffic() -> dict[str, int]:
    """Count transfers."""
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
        rgb = chip.rgb(4, 5, 6)
        rgb.on()
        start = len(log)
        rgb.color = 0x804020
        counts["transfers to change a lit colour"] = len(log) - start
    with Bench("lm3533") as bench:
        sensing = LM3533(bench.i2c)
        sensing.backlight(1).follow(sensing.light_sensor(), (1, 2, 3, 4, 5))
        bench.chip.set_light([(0, 0), (3600, 2)])
        start = len(bench.bus.log)
        bench.sleep(3600)
        counts["transfers in an hour of light sensing"] = len(bench.bus.log) - start
    return counts


def blinking(days: int) -> tuple[float, int]:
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


def level_loop(project: Path, writes: int, folder: Path) -> tuple[float, float]:
    """Return the seconds and peak MB that a project's simulator takes for a loop of levels."""
    folder.mkdir(exist_ok=True)
    firmware = folder / "levels.py"
    firmware.write_text(jobs.LEVEL_LOOP.format(writes))
    path = os.pathsep.join(str(project / part) for part in ("sim", "lib"))
    command = [sys.executable, "-c", TIMED_RUN, str(firmware)]
    environment = os.environ | {"PYTHONPATH": path}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    seconds, megabytes = map(float, done.stdout.split())
    return seconds, megabytes
