"""A pattern that runs a number of times.

The chip cannot count, and its clock may be a tenth off. So it shapes each blink, with its longest
rest behind it, and the host starts the next one.
"""

import time

from micropython import const

from .batch import Batch, refuse_if_held
from .fields import check

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..indicator import Indicator
    from ..pattern import Timing

    Channels = Sequence[tuple[Indicator, int, int]]  # each light, with its high and low level

_SLOW = 1.125  # how much longer a blink may take than it should
_TICK = 0.016384  # the shortest delay
_LONGEST_REST = const(0xFF)  # as a code


def play(channels: "Channels", codes: "Sequence[int]", timing: "Timing", n: int) -> "Timing":
    """Run `n` blinks and leave the lights dark. Return `timing`, with the real rest."""
    picture = channels[0][0]._picture
    n = check("n", n, 1, 100_000)
    refuse_if_held(picture, "a counted blink")
    active = timing.period - timing.off_time
    shortest = (_TICK + active) * _SLOW - active
    timing["off_time"] = max(timing.off_time, shortest)
    shape, delay, started = list(codes), timing.delay, True
    shape[1] = _LONGEST_REST
    try:
        for _ in range(n):
            with Batch(picture):
                for light, high, low in channels:
                    light._stage_blink(shape, high, low)
            time.sleep((delay + active) * _SLOW)
            for light, _, low in channels:
                light._stage_level(low)
            picture.commit()
            time.sleep(timing.off_time - shortest)
            shape[0], delay = 0, _TICK
    except ValueError:  # it was refused before any write
        started = False
        raise
    finally:
        if started:
            for light, _, _ in channels:
                light._stage_level(0)
            picture.commit()
    return timing
