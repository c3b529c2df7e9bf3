"""What each chip's backlight boost can do. `design` and the virtual chips both ask here."""

import math
from dataclasses import dataclass
from typing import NamedTuple


class Limits(NamedTuple):
    """A boost's limits from sections 6 and 8 of its datasheet, in V, mA and µH."""

    current: float  # in each string
    switch_limit: float  # the lowest that the datasheet allows
    vin: tuple[float, float]
    inductors: tuple[float, float, float]  # the smallest at 500 kHz and at 1 MHz, and the largest
    series: tuple[int, ...]  # the most LEDs in each string, with one string in use, with two...
    headroom: float = 0.4  # across a string's sink
    ovp: tuple[int, ...] = (16, 24, 32, 40)
    margin: float = 1  # how far below the highest OVP it may already trip
    least_current: float = 5
    least_series: int = 1


LIMITS = {
    "lm3633": Limits(29.8, 880, (2.7, 5.5), (10, 4.7, 22), (10, 10, 6)),
    "lm3533": Limits(29.8, 880, (2.7, 5.5), (10, 4.7, 22), (10, 10)),
    "lm3630a": Limits(28.25, 960, (2.3, 5.5), (10, 10, 22), (10, 10), headroom=0.3),
    "lm3632a": Limits(25, 900, (2.7, 5), (8, 8, 12), (8, 8), 0.25, (18, 22, 25, 29), 1, 0.05, 4),
    "lm3639a": Limits(29.5, 900, (2.5, 5.5), (22, 10, 22), (12, 7), margin=1.6),
}
FREQUENCIES = (500_000, 1_000_000)
MAX_DUTY = 0.94
EFFICIENCY = 0.8


def supply_trouble(chip: str, vin: float) -> str | None:
    """Say what is wrong with a supply of `vin` V, if anything."""
    low, high = LIMITS[chip].vin
    return None if low <= vin <= high else f"its input must be {low} to {high} V"


@dataclass(frozen=True)
class Boost:
    """A boost at work, in V, mA for each string, and µH. The results are in V, A and Hz."""

    chip: str
    series: int
    strings: int
    forward_voltage: float
    current: float
    vin: float
    inductor: float
    efficiency: float = EFFICIENCY

    @property
    def output_voltage(self) -> float:
        """The boost's output."""
        return self.series * self.forward_voltage + LIMITS[self.chip].headroom

    @property
    def input_current(self) -> float:
        """The mean current in the inductor, which TI's procedure calls the peak input current."""
        return self.output_voltage * self.strings * self.current / 1000 / self.vin / self.efficiency

    def peak(self, frequency: float) -> tuple[float, str]:
        """Return the inductor's peak current, and `"CCM"` or `"DCM"`: the LM3633's 8.2.2.1."""
        ripple = self.vin * self._duty / (frequency * self.inductor * 1e-6)
        if self.input_current > ripple:
            return self.input_current + ripple / 2, "CCM"
        return math.sqrt(2 * self.input_current * ripple), "DCM"

    def overloads(self, frequency: float, switch_limit: float | None = None) -> list[str]:
        """Say why the load is too much at a frequency in Hz, and a switch limit in mA."""
        limits = LIMITS[self.chip]
        amps = (switch_limit or limits.switch_limit) / 1000
        highest = limits.ovp[-1]
        checks = (
            (
                self.output_voltage + limits.margin <= highest,
                f"the output must stay {limits.margin} V below its highest OVP, {highest} V",
            ),
            (self._duty <= MAX_DUTY, f"its duty cycle ends at {MAX_DUTY:.0%}"),
            (self.peak(frequency)[0] <= amps, f"its switch may limit at {amps:g} A"),
        )
        found = [message for holds, message in checks if not holds]
        most = limits.series[min(self.strings, len(limits.series)) - 1]
        if self.series > most and not found:
            return [f"with {self.strings} string(s) it drives at most {most} LEDs in each"]
        return found

    @property
    def _duty(self) -> float:
        return max(1 - self.vin * self.efficiency / self.output_voltage, 0)
