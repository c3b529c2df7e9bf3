"""The LM3533's ambient light input: ADC, averager and zones."""

import math
from collections.abc import Callable
from functools import partial

from .base import VirtualChip
from .zones import Daylight, Follower

FAST_START = 0.0033
UNITS = ("V", "uA", "duty")


class AmbientInput:
    """Runs only the averaging periods in which a zone could change."""

    def __init__(self, chip: VirtualChip, on_change: Callable[[], None]) -> None:
        self.light = Daylight([(0, 0)])
        self.unit = "V"
        self._chip = chip
        self._on_change = on_change
        self._plan = 0
        self.stop()

    def stop(self) -> None:
        """Go back to zone 0, as at power-on."""
        self._start(0)
        self._origin: float | None = None
        self._plan += 1

    def zone(self, algorithm: int) -> int:
        """Return the zone that an algorithm's code has reached."""
        return self._followers[algorithm if algorithm != 2 else 0].zone

    def sample(self) -> int:
        """Return the ADC's latest code."""
        return self._code(self.light.at(self._chip.clock.now)) if self._chip["als_enable"] else 0

    def average(self) -> int:
        """Return the mean of the last whole period."""
        if self._origin is None:
            return 0
        periods = math.floor((self._chip.clock.now - self._origin) / self._period + 1e-6)
        end = self._origin + max(periods, 0) * self._period
        return self._code(self.light.mean(end - (self._period if periods > 0 else 0.0011), end))

    def replan(self) -> None:
        """Take a change of the light or of the sensor's registers."""
        if not self._chip["als_enable"]:
            self.stop()
            return
        now = self._chip.clock.now
        if self._origin is None:
            self._origin, self._starting = now + FAST_START, True
        self._period = 0.01792 * 2 ** self._chip["als_average_time"] / self._chip.rate
        self._schedule(now)

    def _start(self, zone: int) -> None:
        self._output = zone
        self._followers = {algorithm: Follower(zone) for algorithm in (0, 1, 3)}
        self._starting = False

    def _codes_per_unit(self) -> float:
        if self.unit == "duty":
            return 255 if self._chip["als_input_mode"] else 255 / 2 * self._chip.vin
        if self.unit == "V":
            return 255 / 2
        resistor = 0 if self._chip["als_input_mode"] else self._chip["als_resistor_select"]
        return 255 / (10 * resistor) if resistor else 1e9  # a current into an open input

    def _code(self, level: float) -> int:
        return min(round(level * self._codes_per_unit()), 255)

    def _band(self, zone: int) -> tuple[float, float]:
        """Return the codes within which the averager stays in a zone."""
        low = min(self._boundary(zone - 1)) if zone else -math.inf
        high = max(self._boundary(zone)) if zone < 4 else 255
        return low, high if high < 255 else math.inf

    def _boundary(self, number: int) -> tuple[int, int]:
        return self._chip[f"zone_boundary{number}_low"], self._chip[f"zone_boundary{number}_high"]

    def _schedule(self, after: float) -> None:
        assert self._origin is not None
        self._plan += 1
        if after < math.inf:
            periods = math.floor((after - self._origin) / self._period + 1e-6) + 1
            time = self._origin + (0 if self._starting else periods * self._period)
            self._chip.clock.at(time, partial(self._begin_period, self._plan))

    def _begin_period(self, plan: int) -> None:
        if plan != self._plan:
            return
        code, previous = self.average(), self._output
        while code > self._band(self._output)[1]:
            self._output += 1
        while code < self._band(self._output)[0]:
            self._output -= 1
        zones = [follower.zone for follower in self._followers.values()]
        if self._starting:
            self._start(self._output)
        else:
            waits = {0: 3, 1: math.inf, 3: 6 + self._chip["als_down_delay"]}
            for algorithm, follower in self._followers.items():
                follower.step(previous, self._output, waits[algorithm])
        if zones != [follower.zone for follower in self._followers.values()]:
            self._on_change()
        now = self._chip.clock.now
        if all(follower.at_rest for follower in self._followers.values()):
            low, high = self._band(self._output)
            scale = self._codes_per_unit()
            now = self.light.leaves(now, (low - 0.499) / scale, (high + 0.499) / scale)
        self._schedule(now)
