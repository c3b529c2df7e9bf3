"""The least and the most that a string can have during a ramp.

The datasheets leave open whether a ramp over part of the range takes all of its time, or only its
share of that. So the light is somewhere between the slow way and the fast one.
"""

from micropython import const

from ..core import clock, curves

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..core.device import Bank

_COMMIT = const(30)  # ms for which a ramp may go on while a change is written


class Glow:
    """Follows a bank through ramps that cut into each other, where the doubt adds up."""

    def __init__(self, bank: "Bank") -> None:
        self._bank = bank
        self._noted = clock.now()
        self._low, self._high = 0, bank.FULL

    def note(self) -> None:
        """Remember where the light may be, before it is given a new goal."""
        self._low, self._high = self._levels()
        self._noted = clock.now()

    def is_moving(self) -> bool:
        """Tell whether a slow ramp may still be running."""
        motion = self._bank.motion
        return bool(motion and motion.is_moving(clock.now()))

    def least(self) -> float:
        """Return the least mA that it has, if the chip keeps time."""
        return curves.current(self._bank, self._levels()[0], self._bank.device.previous)

    def most(self) -> float:
        """Return the most mA that it has, even if the chip's clock is an eighth off."""
        return curves.current(self._bank, self._levels()[1], self._bank.device.previous)

    def _levels(self) -> "tuple[int, int]":
        bank, motion, now = self._bank, self._bank.motion, clock.now()
        if not (motion and motion.is_moving(now)):
            level = bank.level(bank.device.previous)
            return level, level
        goal, duration, left = motion.goal, motion.duration, motion.time_left(now)
        elapsed = min(max(clock.until(now, self._noted), 1), 2 * duration)
        if self._low > goal:
            low = max(self._low - bank.FULL * elapsed // duration, goal)
        else:
            low = goal - (goal - self._low) * left // (left + elapsed)
        if self._high < goal:
            high = min(self._high + bank.FULL * (elapsed + _COMMIT) // (duration * 7 // 8), goal)
        else:
            left += duration // 8
            high = self._high - (self._high - goal) * elapsed // (left + elapsed)
        level = motion.level(now)  # which also knows of a wake, and of the string's own light
        return min(low, level), max(high, level)
