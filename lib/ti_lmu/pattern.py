"""A pattern engine's times."""

from micropython import const

from .core.fields import check

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    Times = dict[str, float]
else:
    Times = dict


def time_code(name: str, time: float, longest: float) -> int:
    """Return the nearest code for a delay, high or low time. Ties go down, on every board."""
    ticks = check(name, time, 0, longest, "s") * 0.999997 / 0.016384
    if ticks < 65:
        return min(int(ticks - 0.5), 0x3C)
    if ticks < 613:
        return min(0x3C + int(ticks - 57) // 8, 0x7F)
    return 0x7F + int(ticks - 581) // 32


def time_of(code: int) -> float:
    """Return the seconds of such a code: ticks of 16.384 ms, in steps of 1, then 8, then 32."""
    if code <= 0x3C:
        return 0.016384 * (code + 1)
    return 0.016384 * max(61 + 8 * (code - 0x3C), 597 + 32 * (code - 0x7F))


def fade_code(name: str, time: float) -> int:
    """Return the nearest code for a rise or a fall."""
    time = check(name, time, 0, 16.777216, "s") * 0.999997
    code = 0
    while time and 2 * time > fade_of(code) + fade_of(code + 1):
        code += 1
    return code


def fade_of(code: int) -> float:
    """Return the seconds of such a code: 2 ms, then 0.262 s and its doublings."""
    return 0.002048 * (64 << code if code else 1)


class Timing(Times):
    """A pattern's real times in seconds, under `blink`'s names, as keys and as attributes."""

    if TYPE_CHECKING:
        on_time: float
        off_time: float
        fade_in_time: float
        fade_out_time: float
        delay: float
    else:

        def __getattr__(self, name: str) -> float:
            if name not in self:
                raise AttributeError(name)
            return self[name]

    @property
    def period(self) -> float:
        """Seconds from one rise to the next."""
        return self.fade_in_time + self.on_time + self.fade_out_time + self.off_time


def timing(codes: "Sequence[int]") -> Timing:
    """Return the times of an engine's codes: delay, low, high, rise and fall."""
    return Timing(
        on_time=time_of(codes[2]),
        off_time=time_of(codes[1]),
        fade_in_time=fade_of(codes[3]),
        fade_out_time=fade_of(codes[4]),
        delay=time_of(codes[0]),
    )


def encode(on: float, off: float, rise: float, fall: float, delay: float) -> "Sequence[int]":
    """Check `blink`'s times, and return their codes in the same order as `timing` takes them."""
    return (
        time_code("delay", delay, 9.781248),
        time_code("off_time", off, 76.890112),
        time_code("on_time", on, 9.781248),
        fade_code("fade_in_time", rise),
        fade_code("fade_out_time", fall),
    )
