"""Virtual time."""

import heapq
import itertools
import math
from collections.abc import Callable


class Clock:
    """Seconds since power-on. Time jumps from one scheduled event to the next."""

    def __init__(self) -> None:
        self.now = 0.0
        self._events: list[tuple[float, int, Callable[[], object]]] = []
        self._serial = itertools.count()

    def at(self, time: float, action: Callable[[], object]) -> None:
        """Call `action` when the clock reaches `time` seconds."""
        heapq.heappush(self._events, (time, next(self._serial), action))

    def advance(self, seconds: float, stop: Callable[[], bool] | None = None) -> None:
        """Let `seconds` pass, or only until an event makes `stop` true."""
        if not 0 <= seconds < math.inf:
            raise ValueError(f"seconds must be finite and not negative, not {seconds!r}")
        self.run_until(self.now + seconds, stop)

    @property
    def next_event(self) -> float:
        """The time of the first thing that is scheduled, or infinity."""
        return self._events[0][0] if self._events else math.inf

    def run_until(self, end: float, stop: Callable[[], bool] | None = None) -> None:
        """Let time pass up to `end` seconds, or only until an event makes `stop` true."""
        while self._events and self._events[0][0] <= end:
            time, _, action = heapq.heappop(self._events)
            self.now = max(self.now, time)
            action()
            if stop and stop():
                return
        self.now = max(self.now, end)
