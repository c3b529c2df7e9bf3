"""A run as a picture. Needs matplotlib."""

from matplotlib.figure import Figure

from .chips.lm3533 import VirtualLM3533
from .firmware import Run
from .report import behaviour, seconds, slice_peaks

SLICES = 1600


def draw(run: Run, path: str) -> None:
    """Save one panel for each LED that lit. The file name's ending chooses the format."""
    chip, end = run.chip, run.chip.clock.now
    leds = [led for led in chip.leds.values() if led.peak()] or list(chip.leds.values())[:1]
    light = chip.light if isinstance(chip, VirtualLM3533) and any(chip.light[0].levels) else None
    unit, per_unit = ("h", 3600) if end >= 7200 else ("s", 1)
    starts = [end * at / SLICES for at in range(SLICES)]
    times = [start / per_unit for start in starts]

    rows = len(leds) + bool(light)
    figure = Figure(figsize=(8, 0.7 + 1.2 * rows), dpi=110, layout="constrained")
    panels = list(figure.subplots(rows, squeeze=False, sharex=True)[:, 0])
    if light:
        panels[0].plot(times, [light[0].at(start) for start in starts], color="tab:gray")
        panels[0].set_ylabel(light[1])
        panels[0].set_title("Light sensor", loc="left", fontsize=10)
    for panel, led in zip(panels[bool(light) :], leds, strict=True):
        peaks = slice_peaks(led, end, SLICES)
        panel.fill_between(times, peaks, color="tab:orange", alpha=0.3, linewidth=0)
        panel.plot(times, peaks, color="tab:orange", linewidth=1.2)
        panel.set_ylabel("mA")
        panel.set_title(f"{led.name}: {behaviour(led)}", loc="left", fontsize=10)
    for panel in panels:
        panel.set_xlim(0, end / per_unit)
        panel.set_ylim(0, panel.get_ylim()[1] * 1.05)
        panel.spines[["top", "right"]].set_visible(False)
    last = f"; last bus transfer at {seconds(run.bus.log[-1].time)}" if run.bus.log else ""
    panels[-1].set_xlabel(f"time ({unit}) on a simulated {chip.NAME}{last}")
    figure.savefig(path)
