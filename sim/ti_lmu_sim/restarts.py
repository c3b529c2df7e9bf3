"""Telling a board that keeps restarting from one that restarts for a reason."""

import math
from collections import Counter
from collections.abc import Iterator

MOST = 10  # restarts, after which a run gives up
_CAUSES = {
    "watchdog": "the watchdog reset",
    "reset": "reset() restarted",
    "reload": "a soft reset restarted",
}


class Restarts:
    """The restarts since the last deep sleep that nothing from outside has prompted."""

    def __init__(self) -> None:
        self._causes: Counter[str] = Counter()
        self._longest = 0.0

    def add(self, cause: str, uptime: float, is_prompted: bool) -> None:
        """Take a restart that came `uptime` seconds after the board started."""
        if cause not in _CAUSES:
            self._causes.clear()
            self._longest = 0.0
        elif not is_prompted:
            self._causes[cause] += 1
            self._longest = max(self._longest, uptime)

    @property
    def is_hopeless(self) -> bool:
        """Whether there have been so many that the run need not go on."""
        return self._causes.total() >= MOST

    def complaint(self, uptime: float) -> str | None:
        """Describe a loop, unless the last start, `uptime` seconds long, has clearly left it."""
        has_settled = uptime > 1.5 * self._longest + 0.01
        if self._causes.total() < 2 or (has_settled and not self.is_hopeless):
            return None
        counts = [f"{described(cause)} {count} times" for cause, count in self._causes.items()]
        return (
            f"the firmware keeps restarting: {' and '.join(counts).replace(' 1 times', ' once')}, "
            f"each time within {self._longest:.3g} s of its start"
        )

    def doubts(self, hunger: float | None, duration: float) -> Iterator[str]:
        """Yield a note if the run was too short to judge the watchdog. See `Board.hunger`."""
        if hunger is not None:
            state, cycle = "was not being fed when the run ended", hunger
        elif self._causes["watchdog"] == 1 and duration < 3 * self._longest:
            state, cycle = "may reset the board again", self._longest
        else:
            return
        longer = math.ceil(max(3 * cycle + 1, 2 * duration))
        yield f"the watchdog {state}; --duration {longer} shows whether the board keeps restarting"


def described(cause: str) -> str:
    """Return what restarted the board, in words."""
    return f"{_CAUSES[cause]} the board"
