"""Ready patterns for the LM3633 and LM3533. Once started, they need no host."""

from micropython import const

from .pattern import TIMES, Timing
from .units import check, converter, to_code

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from .indicator import Indicator
    from .rgb import RGB

_TICK = 0.016384  # the step of the short pattern times
_EDGES = 0.004096  # the fastest rise and fall together


def breathe(light: "Indicator | RGB", period: float = 5, **options: "Any") -> Timing:
    """Swell and fade once in `period` seconds, 0.6 to 40. Takes `blink`'s keywords."""
    check("period", period, 0.6, 40, "s")
    fade = 0.262144
    while 4 * fade + 2 * _TICK <= period:  # the fades come in doublings; the rest is a pause
        fade *= 2
    return light.blink(0, period - 2 * fade - _TICK, fade, fade, **options)


def heartbeat(
    light: "Indicator | RGB", echo: "Indicator | None" = None, *, rate: float = 60, **options: "Any"
) -> Timing:
    """Beat `rate` times a minute, 20 to 150: a sharp rise and a soft fall.

    An engine makes one pulse a period, so the second, weaker beat needs a second LED, `echo`.
    """
    check("rate", rate, 20, 150, "beats a minute")
    times = 0.065536, 60 / rate - 0.329728, 0, 0.262144
    if echo is None:
        return light.blink(*times, **options)
    with echo._chip.together():
        echo.off()
        timing = light.blink(*times, **options)
        low = options.get("low", 0)
        weaker = low + 0.8 * (options.get("brightness", 1) - low)
        echo.blink(*times, delay=timing.delay + 0.25, brightness=weaker, low=low)
    return timing


def chase(lights: "Sequence[Indicator]", step: float = 0.15, **options: "Any") -> "list[Timing]":
    """Light indicators of one chip in turn, `step` seconds each. Return each one's timing."""
    if len(lights) < 2 or len(set(lights)) < len(lights):
        raise ValueError("lights must be two or more different indicators")
    chip = lights[0]._chip
    if any(light._chip is not chip for light in lights):
        raise ValueError("lights must be on one chip: two chips' clocks drift apart")
    check("step", step, 0, 9.7 / (len(lights) - 1), "s")
    step = converter(TIMES)(to_code("step", step, TIMES))
    pause = (len(lights) - 1) * step - _EDGES
    return _stagger(lights, (step, pause), step, options)


def color_cycle(rgb: "RGB", period: float = 6, **options: "Any") -> "list[Timing]":
    """Blend red to green to blue, in the nearest of 0.8, 1.6, 3.1, 6.3 and 12.6 seconds."""
    check("period", period, 0.5, 16, "s")
    fade = 0.262144
    while 4.5 * fade < period:
        fade *= 2
    return _stagger(rgb.lights, (0, fade - _TICK, fade, fade), fade, options)


def _stagger(lights: "Any", times: "Any", step: float, options: "Any") -> "list[Timing]":
    """Start one pattern on all lights. The same codes give the same period, so none drifts."""
    with lights[0]._chip.together():
        for light in lights:
            light.off()  # so that old fades do not block the new ones
        return [
            light.blink(*times, delay=_TICK + place * step, **options)
            for place, light in enumerate(lights)
        ]
