"""A bank's brightness code as a function of time: ramps and patterns, in closed form."""

import math
from collections.abc import Container, Iterator
from itertools import cycle
from typing import NamedTuple


class Ramp(NamedTuple):
    """A straight line from one code to another, then steady."""

    start: float = 0
    seconds: float = 0
    origin: float = 0
    target: float = 0

    def code_at(self, time: float) -> float:
        """Return the code at a time in seconds."""
        if time >= self.start + self.seconds:
            return self.target
        return self.origin + (self.target - self.origin) * (time - self.start) / self.seconds

    def extremes(self, start: float, end: float) -> tuple[float, float]:
        """Return the lowest and highest code between two times."""
        first, last = self.code_at(start), self.code_at(end)
        return min(first, last), max(first, last)

    def corners(self, start: float, end: float) -> Iterator[float]:
        """Yield the times between two others at which the code changes its slope."""
        if start < self.start + self.seconds < end:
            yield self.start + self.seconds


class Pattern(NamedTuple):
    """A delay at the low code, then rise, high, fall and low for ever. Times are seconds."""

    start: float
    delay: float
    rise: float
    high_time: float
    fall: float
    low_time: float
    low: float
    high: float

    @property
    def target(self) -> float:
        """The code that it heads for, as a `Ramp` has one."""
        return self.high

    @property
    def times(self) -> tuple[float, ...]:
        """The seconds of each stage: delay, rise, high, fall and low."""
        return self[1:6]

    @property
    def period(self) -> float:
        """Seconds from one rise to the next."""
        return self.rise + self.high_time + self.fall + self.low_time

    def next_rise(self, time: float, offset: float = 0) -> float:
        """Return the first moment from `time` on that lies `offset` seconds into a cycle."""
        first = self.start + self.delay + offset
        return first + max(math.ceil((time - first) / self.period), 0) * self.period

    def code_at(self, time: float) -> float:
        """Return the code at a time in seconds."""
        phase = max(time - self.start - self.delay, 0) % self.period
        falling = (phase - self.rise - self.high_time) / self.fall
        share = max(min(phase / self.rise, 1, 1 - falling), 0)
        return self.low + (self.high - self.low) * share

    def extremes(self, start: float, end: float) -> tuple[float, float]:
        """Return the lowest and highest code between two times."""
        codes = [self.code_at(start), self.code_at(end)]
        if self.next_rise(start) <= end:
            codes.append(self.low)
        if self.next_rise(start, self.rise) <= end:
            codes.append(self.high)
        return min(codes), max(codes)

    def corners(self, start: float, end: float) -> Iterator[float]:
        """Yield the times between two others at which the code changes its slope."""
        time = max(self.next_rise(start) - self.period, self.start + self.delay)
        for stage in cycle(self.times[1:]):
            if time >= end:
                return
            if time > start:
                yield time
            time += stage

    def going_on_from(self, running: "Pattern", now: float) -> "Pattern":
        """Return this pattern, as far through the same stage at `now` as one that is running."""
        if self.times == running.times:
            return self._replace(start=running.start)
        left = now - running.start
        if left > running.delay:
            left = running.delay + (left - running.delay) % running.period
        elapsed = 0.0
        for old, new in zip(running.times, self.times, strict=True):
            elapsed += new * min(max(left / old, 0), 1)
            left -= old
        return self._replace(start=now - elapsed)


Motion = Ramp | Pattern


class RampTimes(NamedTuple):
    """Seconds for each kind of ramp; with `per_step`, for each code that it passes.

    `top` is the highest code. With `whole_ends`, the datasheet gives start-up and shutdown the
    same time whatever the level.
    """

    startup: float
    shutdown: float
    up: float
    down: float
    per_step: bool = False
    top: int = 255
    whole_ends: bool = True


class Bank:
    """Follows a control bank's registers, and knows which ramp each change takes."""

    def __init__(self) -> None:
        self.motion: Motion = Ramp()
        self.on = False
        self.since = 0.0
        self._kind = "shutdown"
        self._pace: float | None = 0.0  # None once the ramp must start anew

    @property
    def lit(self) -> bool:
        """Whether the bank is on and heading for some current."""
        return self.on and self.motion.target > 0

    def restart(self) -> None:
        """Have the next `drive` start a running ramp anew, from where it is."""
        self._pace = None

    def cut(self) -> None:
        """Go dark with no ramp."""
        self.motion, self.on = Ramp(), False

    def drive(
        self,
        now: float,
        on: bool,
        target: float,
        times: RampTimes,
        pattern: Pattern | None = None,
        rate: float = 1,
        readings: Container[str] = (),
    ) -> None:
        """Take the bank's settings after any change. Its clock runs `rate` times as fast."""
        motion, was_on = self.motion, self.on
        self.on = on
        if on and not was_on:
            self.since = now
        if on and pattern:
            delay, rise, high, fall, low = (time / rate for time in pattern.times)
            pattern = Pattern(now, delay, rise, high, fall, low, pattern.low, pattern.high)
            self.motion = (
                pattern.going_on_from(motion, now) if isinstance(motion, Pattern) else pattern
            )
            return
        target = target if on else 0
        code = motion.code_at(now)
        if on != was_on:
            self._kind = "startup" if on else "shutdown"
            code = 0 if on and "restarts-from-dark" in readings else code
        elif isinstance(motion, Pattern) or target != motion.target:
            self._kind = "up" if target > code else "down"
        elif code == target or not self._starts_anew(times, readings):
            return
        self._pace = seconds = getattr(times, self._kind)
        is_whole = times.whole_ends and self._kind in ("startup", "shutdown")
        if times.per_step:
            seconds *= abs(target - code)
        elif "step-takes-share" in readings and not is_whole:
            seconds *= abs(target - code) / times.top
        self.motion = Ramp(now, seconds / rate, code, target)

    def _starts_anew(self, times: RampTimes, readings: Container[str]) -> bool:
        retimed = getattr(times, self._kind) != self._pace
        return self._pace is None or (retimed and "ramp-keeps-time" not in readings)
