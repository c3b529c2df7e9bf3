"""Measurements on the simulator: the drivers' bus traffic, and its own speed and memory."""

import subprocess
import sys
import time
import tracemalloc
from pathlib import Path

import bench_jobs as jobs
from ti_lmu.lm3533 import LM3533
from ti_lmu.lm3633 import LM3633
from ti_lmu_sim import Bench, report
from ti_lmu_sim.chips.lm3533 import VirtualLM3533

DAY = 86_400
TIMED_RUN = """
import os, resource, sys, ti_lmu_sim
start = sum(os.times()[:4])
run = ti_lmu_sim.run(sys.argv[1], duration=1000)
assert run.ended and not run.problems, run.problems
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(sum(os.times()[:4]) - start, peak / (2**20 if sys.platform == "darwin" else 2**10))
"""


def registers_after(program: str) -> bytes:
    """Return what a program leaves in its chip."""
    with Bench(jobs.chip_of(program)) as bench:
        exec(program, {"i2c": bench.i2c})
    return bytes(bench.chip.registers)


def traffic() -> dict[str, int]:
    """Count transfers."""
    counts = {}
    with Bench("lm3633") as bench:
        chip, log = LM3633(bench.i2c), bench.bus.log
        start = len(log)
        exec(jobs.CHASE, {"chip": chip})
        counts["Writes for the six-LED chase of the LM3633's Table 42"] = len(
            bench.bus.writes(start)
        )
        start = len(log)
        bench.sleep(3600)
        counts["An hour of patterns"] = len(log) - start
        for bits, light in (8, chip.indicator(1)), (11, chip.backlight(1)):
            light.on()
            start = len(log)
            light.level = 101
            counts[f"Changing a lit {bits}-bit level"] = len(log) - start
        rgb = chip.rgb(4, 5, 6)
        rgb.on()
        start = len(log)
        rgb.color = 0x804020
        counts["Changing a lit colour"] = len(log) - start
    with Bench("lm3533") as bench:
        sensing = LM3533(bench.i2c)
        sensing.backlight(1).follow(sensing.light_sensor(), (1, 2, 3, 4, 5))
        assert isinstance(bench.chip, VirtualLM3533)
        bench.chip.set_light([(0, 0), (3600, 2)])
        start = len(bench.bus.log)
        bench.sleep(3600)
        counts["An hour of automatic brightness"] = len(bench.bus.log) - start
    return counts


def blinking(days: int) -> tuple[float, int]:
    """Return the CPU seconds and the peak bytes that a summary of six blinking LEDs takes."""

    def work() -> None:
        with Bench("lm3633") as bench:
            exec(jobs.CHASE, {"chip": LM3633(bench.i2c)})
            bench.sleep(days * DAY)
            list(report.timeline(bench.chip, 60))

    start = time.process_time()
    work()
    seconds = time.process_time() - start
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def level_loop(writes: int, folder: Path) -> tuple[float, float]:
    """Return the CPU seconds and peak MB that the simulator takes for a loop of levels."""
    firmware = folder / "loop" / "levels.py"
    firmware.parent.mkdir(exist_ok=True)
    firmware.write_text(jobs.LEVEL_LOOP.format(writes))
    command = [sys.executable, "-c", TIMED_RUN, str(firmware)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    seconds, megabytes = map(float, done.stdout.split())
    return seconds, megabytes
