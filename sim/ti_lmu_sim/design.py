"""Sizing a backlight's boost converter, by section 8.2 of the LM3633's datasheet."""

from dataclasses import dataclass

from .boost import FREQUENCIES, LIMITS, Boost, supply_trouble

CAPACITORS = (16, 25, 35, 50)
OVP_MARGIN = 1  # V: the limit's hysteresis, and about its tolerance


@dataclass(frozen=True)
class Design(Boost):
    """A backlight, in V, mA for each string, and µH. The results are in V, A and Hz."""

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
    def frequency(self) -> int:
        """The lowest frequency that suits the inductor and keeps the peak within the limit."""
        limits = LIMITS[self.chip]
        if self.chip == "lm3639a" and self.series > 9 and self.strings == 1:
            return FREQUENCIES[0]
        suits = self.inductor >= limits.inductors[0]
        fits = self.peak(FREQUENCIES[0])[0] <= limits.switch_limit / 1000
        return FREQUENCIES[0 if suits and fits else 1]

    @property
    def peak_current(self) -> float:
        """The peak current in the inductor, by equation 12 or 13."""
        return self.peak(self.frequency)[0]

    @property
    def mode(self) -> str:
        """`"CCM"` or `"DCM"`, by equation 14."""
        return self.peak(self.frequency)[1]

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
        strings = len(limits.series)
        smallest, largest = limits.inductors[FREQUENCIES.index(self.frequency)], limits.inductors[2]
        inductors = f"{smallest} to {largest}" if smallest < largest else str(largest)
        checks = (
            (self.strings <= strings, f"it has {strings} strings"),
            (self.series >= limits.least_series, f"a string needs {limits.least_series} LEDs"),
            (self.current <= limits.current, f"it gives at most {limits.current} mA a string"),
            (
                self.current >= limits.least_current,
                f"its full-scale current starts at {limits.least_current} mA",
            ),
            (self.output_voltage > self.vin, "a boost needs an output above its input"),
            (smallest <= self.inductor <= largest, f"its inductor must be {inductors} µH"),
        )
        found = [message for holds, message in checks if not holds]
        found += filter(None, [supply_trouble(self.chip, self.vin)])
        return found + self.overloads(self.frequency)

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
