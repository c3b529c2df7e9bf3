"""A run as a picture. Needs matplotlib."""

from collections.abc import Callable, Iterator
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .chips.base import VirtualChip
from .chips.lm3533 import VirtualLM3533
from .chips.lm3632a import VirtualLM3632A
from .chips.zones import Daylight
from .firmware import Run
from .led import LED
from .report import behaviour, seconds, slices

SLICES = 1600
PRIMARIES = "tab:red", "tab:green", "tab:blue"
OTHERS = "tab:orange", "tab:purple", "tab:cyan", "tab:brown", "tab:pink", "tab:olive"
Panel = tuple[str, float, Callable[[Axes], None]]  # a title, inches of height, and its painter


def draw(run: Run, path: str) -> None:
    """Save a panel for each input, each LED that lit, and the rails. The name sets the format."""
    painter = _Painter(run)
    panels = list(painter.panels())
    heights = [height for _, height, _ in panels]
    size = 8, 0.7 + sum(heights) + 0.35 * len(panels)
    figure = Figure(figsize=size, dpi=110, layout="constrained")
    column = figure.subplots(len(panels), squeeze=False, sharex=True, height_ratios=heights)[:, 0]
    for axes, (title, _, paint) in zip(column, panels, strict=True):
        paint(axes)
        axes.set_title(title, loc="left", fontsize=10)
        axes.set_xlim(0, painter.end / painter.per_unit)
        axes.spines[["top", "right"]].set_visible(False)
    chips = " and ".join(chip.NAME for chip in run.bus.chips.values())
    last = f"; last bus transfer at {seconds(run.bus.log[-1].time)}" if run.bus.log else ""
    column[-1].set_xlabel(f"time ({painter.unit}) on a simulated {chips}{last}")
    figure.savefig(path)


class _Painter:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.end = max(run.bench.clock.now, 1e-6)
        self.unit, self.per_unit = ("h", 3600) if self.end >= 7200 else ("s", 1)
        self.starts = [self.end * at / SLICES for at in range(SLICES)]
        self.times = [start / self.per_unit for start in self.starts]

    def panels(self) -> Iterator[Panel]:
        bench = self.run.bench
        for pin, changes in bench.inputs.items():
            names = ("up", "pressed") if bench.is_button(pin) else ("low", "high")
            yield f"Pin {pin}", 0.35, partial(self.pin, changes, names)
        for pin, volts in bench.analog.items():
            yield f"Pin {pin}", 0.6, partial(self.curve, volts, "V")
        for chip in bench.bus.chips.values():
            prefix = f"{chip.NAME} at 0x{chip.address:02X}, " if len(bench.bus.chips) > 1 else ""
            for title, height, paint in self.chip_panels(chip):
                yield prefix + title, height, paint

    def chip_panels(self, chip: VirtualChip) -> Iterator[Panel]:
        if isinstance(chip, VirtualLM3533) and any(chip.light[0].levels):
            yield "Light sensor", 0.85, partial(self.curve, *chip.light)
        for pin, changes in chip.pin_log.items():
            yield pin, 0.35, partial(self.pin, changes, ("low", "high"))
        has_rails = isinstance(chip, VirtualLM3632A) and chip.rail_log
        if isinstance(chip, VirtualLM3632A) and has_rails:
            yield "LCD rails", 1.1, partial(self.rails, chip)
        lit = [led for led in chip.leds.values() if led.peak()]
        colours: dict[str, str] = {}
        for numbers in self.run.project.colour_leds:
            names = [f"LVLED{number}" for number in numbers]
            if set(names) <= set(chip.leds):
                colours.update(zip(names, PRIMARIES, strict=True))
                yield (
                    "Colour of " + ", ".join(names),
                    0.3,
                    partial(self.mix, [chip.led(name) for name in names]),
                )
        strings = [led for led in lit if led.name in chip.STRINGS]
        if len(strings) == 2 and ".white(" in self.run.project.text:
            yield "Both strings together", 0.85, partial(self.total, strings)
        for place, led in enumerate(lit or list(chip.leds.values())[: not has_rails]):
            colour = colours.get(led.name, OTHERS[place % len(OTHERS)])
            yield f"{led.name}: {behaviour(led)}", 0.85, partial(self.current, led, colour)

    def current(self, led: LED, colour: str, axes: Axes) -> None:
        peaks = [high for _, high in slices(led, self.end, SLICES)]
        axes.fill_between(self.times, peaks, color=colour, alpha=0.3, linewidth=0)
        axes.plot(self.times, peaks, color=colour, linewidth=1.2)
        axes.set_ylabel("mA")
        axes.set_ylim(0, 1.1 * max(peaks) or 1)

    def total(self, strings: list[LED], axes: Axes) -> None:
        totals = [sum(led.current_at(start) for led in strings) for start in self.starts]
        axes.plot(self.times, totals, color="black", linewidth=1.2)
        axes.set_ylabel("mA")
        axes.set_ylim(0, 1.1 * max(totals) or 1)

    def mix(self, channels: list[LED], axes: Axes) -> None:
        top = max(led.peak() for led in channels) or 1
        shades = [
            [min(high / top, 1) ** (1 / 2.2) for _, high in slices(led, self.end, SLICES)]
            for led in channels
        ]
        extent = 0, self.end / self.per_unit, 0, 1
        axes.imshow([list(zip(*shades, strict=True))], aspect="auto", extent=extent)
        axes.set_yticks([])

    def curve(self, source: Daylight, unit: str, axes: Axes) -> None:
        axes.plot(self.times, [source.at(start) for start in self.starts], color="tab:gray")
        axes.set_ylabel(unit)
        axes.set_ylim(bottom=0)

    def pin(self, changes: list[tuple[float, bool]], names: tuple[str, str], axes: Axes) -> None:
        self.steps(axes, [(0, not changes[0][1]), *changes], "tab:gray")
        axes.set_yticks([0, 1], names)
        axes.set_ylim(-0.2, 1.2)

    def rails(self, chip: VirtualLM3632A, axes: Axes) -> None:
        for rail, colour in ("VPOS", "tab:red"), ("VNEG", "tab:blue"):
            changes = [(time, volts) for time, name, volts in chip.rail_log if name == rail]
            self.steps(axes, [(0, 0), *changes], colour, rail)
        axes.set_ylabel("V")
        axes.set_ylim(-6.5, 6.5)
        axes.legend(loc="center right", fontsize=8, ncols=2)

    def steps(
        self, axes: Axes, changes: list[tuple[float, float]], colour: str, label: str = ""
    ) -> None:
        times, levels = zip(*changes, (self.end, changes[-1][1]), strict=True)
        scaled = [time / self.per_unit for time in times]
        axes.step(scaled, levels, where="post", color=colour, label=label)
