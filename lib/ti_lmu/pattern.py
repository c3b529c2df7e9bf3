"""Programming a bank's pattern engine."""

from micropython import const

from .fields import Scale
from .settings import decode, encode
from .units import converter, to_code

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

TIMES = Scale("s", 0, 0.016384, 0xFF, "pattern")
"""The delay and the high time take codes up to 0x7F, the low time all of them."""


class Timing(dict):  # type: ignore[type-arg]
    """A pattern's real times in seconds, under `blink`'s names, as keys and as attributes."""

    def __getattr__(self, name: str) -> float:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    @property
    def period(self) -> float:
        """Seconds from one rise to the next."""
        return self.fade_in_time + self.on_time + self.fade_out_time + self.off_time


def start(light: "Any", times: "tuple[float, ...]", brightness: float, low: float) -> Timing:
    """Check a pattern, whose `times` are in the order of `blink`'s arguments, and start it."""
    chip, bank = light._chip, light._bank
    high_time = to_code("on_time", times[0], TIMES, 0x7F)
    low_time = to_code("off_time", times[1], TIMES)
    delay = to_code("delay", times[4], TIMES, 0x7F)
    rise, fall = light._FADES
    fades = (
        encode(rise, light, times[2], "fade_in_time"),
        encode(fall, light, times[3], "fade_out_time"),
    )
    high_level = light._level_for("brightness", brightness)
    low_level = light._level_for("low", low)
    if low_level > high_level:
        raise ValueError("low must be 0 to brightness (%g), not %g" % (brightness, low))

    for fade in fades:
        chip._stage(*fade)
    for offset, code in enumerate((delay, low_time, high_time, low_level)):
        chip._stage(light._ENGINE + 0x10 * bank + offset, 0xFF, code)
    light._stage_level(high_level)
    if high_level:
        chip._stage(light._PATTERNS, light._PATTERN_BITS[bank], 0xFF)
    chip._restart |= light._bit
    chip._commit()

    seconds = converter(TIMES)
    return Timing(
        on_time=seconds(high_time),
        off_time=seconds(low_time),
        fade_in_time=decode(rise, light),
        fade_out_time=decode(fall, light),
        delay=seconds(delay),
    )
