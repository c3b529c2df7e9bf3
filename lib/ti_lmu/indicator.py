"""The indicators of the LM3633 and LM3533, which have pattern engines."""

from micropython import const

from . import core
from .light import Light
from .pattern import Timing, encode, timing

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from typing_extensions import Unpack

    from .core.keywords import PulseOptions


class Indicator(Light):
    """Low-voltage LEDs on one bank, which can blink without the host."""

    _ENGINE: int  # the first bank's delay, low time, high time and low level; the next is 0x10 up

    def blink(
        self,
        on_time: float = 1,
        off_time: float = 1,
        fade_in_time: float = 0,
        fade_out_time: float = 0,
        *,
        delay: float = 0,
        brightness: float = 1,
        low: float = 0,
        n: "int | None" = None,
    ) -> Timing:
        """Blink between `low` and `brightness` (0 to 1). Return the real times, in s.

        It returns at once and blinks for ever; or after `n` blinks, with the light dark.
        """
        codes = encode(on_time, off_time, fade_in_time, fade_out_time, delay)
        high_level = self._level_for("brightness", brightness)
        low_level = self._level_for("low", low)
        if low_level > high_level:
            raise core.errors.low_too_high(low, brightness)
        if n is not None:
            return core.counted.play(((self, high_level, low_level),), codes, timing(codes), n)
        self._stage_blink(codes, high_level, low_level)
        self._picture.commit()
        return timing(codes)

    def pulse(
        self, fade_in_time: float = 1, fade_out_time: float = 1, **options: "Unpack[PulseOptions]"
    ) -> Timing:
        """Fade in and out. Takes `blink`'s keywords; returns the real times, in s."""
        return self.blink(0, 0, fade_in_time, fade_out_time, **options)

    def _stage_blink(self, codes: "Sequence[int]", high: int, low: int) -> None:
        picture = self._picture
        if high:
            self._stage_fades(codes[3], codes[4])  # first, as they may be refused
        self._stage_level(high)
        if high:
            engine = self._ENGINE + 0x10 * self._bank
            for offset in range(3):
                picture.stage(engine + offset, 0xFF, codes[offset])
            picture.stage(engine + 3, 0xFF, low)
            picture.stage(self._PATTERNS, self._PATTERN_BITS[self._bank], 0xFF)
            picture.paused |= self._bit  # it starts anew

    if TYPE_CHECKING:

        def _stage_fades(self, rise: int, fall: int) -> None:
            raise NotImplementedError
