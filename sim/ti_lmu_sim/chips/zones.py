"""The LM3533's ambient light rules (section 7.4.8.8), and a light level over time."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise


class Daylight:
    """Straight lines between (seconds, level) points; flat before the first and after the last."""

    def __init__(self, points: Sequence[tuple[float, float]], name: str = "light") -> None:
        self.times = [float(time) for time, _ in points]
        self.levels = [float(level) for _, level in points]
        numbers_are_good = all(0 <= each < math.inf for each in self.times + self.levels)
        if not points or not numbers_are_good or self.times != sorted(self.times):
            raise ValueError(f"{name} must be (seconds, level) pairs, in order and not negative")

    def at(self, time: float) -> float:
        """Return the level at a time."""
        after = bisect_right(self.times, time)
        if after in (0, len(self.times)):
            return self.levels[max(after - 1, 0)]
        start, end = self.times[after - 1 : after + 1]
        first, last = self.levels[after - 1 : after + 1]
        return first + (last - first) * (time - start) / (end - start)

    def mean(self, start: float, end: float) -> float:
        """Return the average level between two times."""
        inside = self.times[bisect_right(self.times, start) : bisect_right(self.times, end)]
        pieces = pairwise([start, *inside, end])
        return sum((b - a) * self.at((a + b) / 2) for a, b in pieces) / (end - start)

    def leaves(self, time: float, low: float, high: float) -> float:
        """Return when, from `time` on, the level is first outside a band; or infinity."""
        level = self.at(time)
        if not low <= level <= high:
            return time
        for index in range(bisect_right(self.times, time), len(self.times)):
            end, last = self.times[index], self.levels[index]
            if not low <= last <= high:
                edge = low if last < low else high
                return time + (end - time) * (edge - level) / (last - level)
            time, level = end, last
        return math.inf


class Follower:
    """One algorithm's zone. A move down takes `down` periods; infinity makes it up-only."""

    def __init__(self, zone: int) -> None:
        self.zone = zone
        self._direction = 0
        self._periods = 0
        self._just_moved = False

    @property
    def at_rest(self) -> bool:
        """Whether it stays as it is for as long as the averager's output does."""
        return not self._direction

    def step(self, previous: int, output: int, down: float) -> None:
        """Begin a period, in which the averager's output went from `previous` to `output`."""
        change = (output > previous) - (output < previous)
        follows_on = self._just_moved and change == self._direction  # rule 3
        if not follows_on and (self._just_moved or change not in (0, self._direction)):
            self._direction, self._periods = change, 0  # rule 4, or a turn
        self._just_moved = False
        if not self._direction:
            return
        self._periods += 1
        needed = down if output < self.zone else 3  # rules 1 and 2
        if needed == math.inf:
            if self._periods >= 3:
                self._direction = 0
        elif follows_on or self._periods >= needed:
            self.zone, self._just_moved = output, True  # rule 7
