"""Sizing a backlight's boost converter, by section 8.2 of the LM3633's datasheet."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from .chips import CHIPS


class Limits(NamedTuple):
    """What a chip's boost can do, in V, mA and µH."""

    current: float
    switch_limit: float  # the lowest that the datasheet allows
    vin: tuple[float, float]
    inductors: tuple[float, float]  # the smallest at 500 kHz and at 1 MHz; the largest is 22
    ovp: tuple[int, ...] = (16, 24, 32, 40)


LIMITS = {
    "lm3633": Limits(29.8, 880, (2.7, 5.5), (10, 4.7)),
    "lm3533": Limits(29.8, 880, (2.7, 5.5), (10, 4.7)),
    "lm3630a": Limits(28.25, 960, (2.3, 5.5), (10, 10)),
    "lm3632a": Limits(25, 900, (2.7, 5), (10, 10), (18, 22, 25, 29)),
    "lm3639a": Limits(29.5, 900, (2.5, 5.5), (22, 10)),
}
FREQUENCIES = (500_000, 1_000_000)
CAPACITORS = (16, 25, 35, 50)
OVP_MARGIN = 1  # V: the limit's hysteresis, and about its tolerance
MAX_DUTY = 0.94


@dataclass(frozen=True)
class Design:
    """A backlight, in V, mA for each string, and µH. The results are in V, A and Hz."""

    chip: str
    series: int
    strings: int
    forward_voltage: float
    current: float
    vin: float
    inductor: float
    efficiency: float = 0.8

    def __post_init__(self) -> None:
        if self.chip not in LIMITS:
            raise ValueError(f"chip must be one of {', '.join(LIMITS)}, not {self.chip!r}")
        for name, low, high, unit in (
            ("series", 1, 100, "LEDs"),
            ("strings", 1, 100, "strings"),
            ("forward_voltage", 1, 40, "V"),
            ("current", 1, 1000, "mA"),
            ("vin", 1, 40, "V"),
            ("inductor", 0.1, 1000, "µH"),
            ("efficiency", 0.3, 1, "of the input power"),
        ):
            if not low <= getattr(self, name) <= high:
                raise ValueError(
                    f"{name} must be {low} to {high} {unit}, not {getattr(self, name)}"
                )

    @property
    def output_voltage(self) -> float:
        """The boost's output."""
        return self.series * self.forward_voltage + CHIPS[self.chip].HEADROOM

    @property
    def input_current(self) -> float:
        """The mean current in the inductor, which section 8.2.1 calls the peak input current."""
        return self.output_voltage * self._load / self.vin / self.efficiency

    @property
    def frequency(self) -> int:
        """The lowest frequency that suits the inductor and keeps the peak within the limit."""
        limits = LIMITS[self.chip]
        if self.chip == "lm3639a" and self.series > 9 and self.strings == 1:
            return FREQUENCIES[0]
        suits = self.inductor >= limits.inductors[0]
        fits = self._peak(FREQUENCIES[0])[0] <= limits.switch_limit / 1000
        return FREQUENCIES[0 if suits and fits else 1]

    @property
    def peak_current(self) -> float:
        """The peak current in the inductor, by equation 12 or 13."""
        return self._peak(self.frequency)[0]

    @property
    def mode(self) -> str:
        """`"CCM"` or `"DCM"`, by equation 14."""
        return self._peak(self.frequency)[1]

    @property
    def ovp(self) -> int:
        """The lowest over-voltage limit that clears the output, or else the highest."""
        choices = LIMITS[self.chip].ovp
        return next((v for v in choices if v >= self.output_voltage + OVP_MARGIN), choices[-1])

    @property
    def capacitor(self) -> int:
        """The output capacitor's voltage rating."""
        return next(rating for rating in CAPACITORS if rating >= self.ovp)

    @property
    def obstacles(self) -> list[str]:
        """Why the chip cannot drive this backlight; empty if it can."""
        limits = LIMITS[self.chip]
        strings = len(CHIPS[self.chip].STRINGS)
        smallest = limits.inductors[FREQUENCIES.index(self.frequency)]
        inductors = "22" if smallest == 22 else f"{smallest} to 22"
        least = 0.05 if self.chip == "lm3632a" else 5
        checks = (
            (self.strings <= strings, f"it has {strings} strings"),
            (self.current <= limits.current, f"it gives at most {limits.current} mA a string"),
            (self.current >= least, f"its full-scale current starts at {least} mA"),
            (
                limits.vin[0] <= self.vin <= limits.vin[1],
                f"its input must be {limits.vin[0]} to {limits.vin[1]} V",
            ),
            (
                self.output_voltage + OVP_MARGIN <= self.ovp,
                f"the output must stay {OVP_MARGIN} V below its highest OVP, {self.ovp} V",
            ),
            (self.output_voltage > self.vin, "a boost needs an output above its input"),
            (self._duty <= MAX_DUTY, f"its duty cycle ends at {MAX_DUTY:.0%}"),
            (smallest <= self.inductor <= 22, f"its inductor must be {inductors} µH"),
            (
                self.peak_current <= limits.switch_limit / 1000,
                f"its switch may limit at {limits.switch_limit / 1000} A",
            ),
        )
        return [message for holds, message in checks if not holds]

    @property
    def code(self) -> str:
        """The lines to paste."""
        strings = ", ".join(str(number + 1) for number in range(self.strings))
        return (
            f"chip = {self.chip.upper()}(i2c, ovp={self.ovp}, frequency={self.frequency:_})\n"
            f"screen = chip.backlight({strings}, max_current={self.current:g})"
        )

    def __str__(self) -> str:
        lines = [
            f"Output voltage         {self.output_voltage:.4g} V",
            f"Input current          {self.input_current:.2f} A at {self.vin:g} V",
            f"Peak inductor current  {self.peak_current:.2f} A ({self.mode})",
            f"Over-voltage limit     {self.ovp} V",
            f"Frequency              {self.frequency // 1000} kHz",
            f"Output capacitor       1 µF, rated {self.capacitor} V or more",
            "",
        ]
        if self.obstacles:
            lines += [f"The {self.chip.upper()} cannot do this:"]
            return "\n".join(lines + [f"  {obstacle}" for obstacle in self.obstacles])
        return "\n".join([*lines, f"The {self.chip.upper()} can do this:", "", self.code])

    @property
    def _load(self) -> float:
        return self.strings * self.current / 1000

    @property
    def _duty(self) -> float:
        return max(1 - self.vin * self.efficiency / self.output_voltage, 0)

    def _peak(self, frequency: int) -> tuple[float, str]:
        ripple = self.vin * self._duty / (frequency * self.inductor * 1e-6)
        if self.input_current > ripple:
            return self.input_current + ripple / 2, "CCM"
        return math.sqrt(2 * self.input_current * ripple), "DCM"
