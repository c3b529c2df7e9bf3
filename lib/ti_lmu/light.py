"""A light: the outputs on one bank, and their brightness."""

from micropython import const

from . import core
from .core.fields import check

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .core.fields import Read
    from .core.keywords import Mapping
    from .core.picture import Picture
    from .running import RunningPattern

_EIO = const(5)


class Light:
    """Outputs that light as one. A chip's `backlight()` or `indicator()` returns it."""

    _PIN: str  # the outputs' name in the datasheet, without the number
    _BITS: "Sequence[int]"  # each bank's bit in the enable register
    _LEVELS: "Sequence[int]"  # each bank's brightness register; for 11 bits, the MSB
    _PLAIN: "Sequence[tuple[int, ...]]"  # outputs that can use the first one's bank with no plan
    _FEEDBACK: "tuple[int, ...]"  # the register, and the bit of output 1; or nothing
    _PATTERNS = 0  # the pattern enable register, if the banks have pattern engines
    _PATTERN_BITS: "Sequence[int]"  # each bank's bit in it
    _DIMMEST = 1  # the lowest lit code that `brightness` and `current` choose
    _TOP = 255  # max_level; 0 if it varies, and `_top` is a property

    def __init__(self, picture: "Picture", bank: int, outputs: "tuple[int, ...]") -> None:
        self._picture = picture
        self._bank = bank
        self._outputs = outputs
        self._bit = self._BITS[bank]
        self._message = bytearray((self._LEVELS[bank], 0))  # its own, so that threads cannot mix
        if self._TOP:
            self._top = self._TOP  # MicroPython finds it fastest here

    def __repr__(self) -> str:
        return core.describe.light(self)

    @property
    def level(self) -> int:
        """The chip's brightness code, 0 (dark) to `max_level`. Setting it allocates nothing."""
        return self._read_level(self._picture.fetch)

    @level.setter
    def level(self, level: int) -> None:
        picture = self._picture
        if picture.steady & self._bit and type(level) is int and 0 < level <= self._top:
            message = self._message
            message[1] = level
            taken = picture.i2c.writeto(picture.address, message)  # write(), without a call's cost
            if taken != 2 and taken is not None:
                raise OSError(_EIO, "refused")
            picture.wanted[message[0]] = level
        else:
            level = check("level", level, 0, self._top)
            self._stage_level(level)
            picture.commit()

    @property
    def max_level(self) -> int:
        """The highest `level` that keeps within `max_current`. Read-only."""
        return self._top

    @property
    def brightness(self) -> float:
        """0.0 to 1.0 along the mapping. Any value above 0 is lit."""
        return min(self.level / self._top, 1.0)

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self.level = self._level_for("brightness", brightness)

    @property
    def current(self) -> float:
        """Nominal mA in each LED or string, at 100 % PWM. Set to the nearest code."""
        return core.curves.current(self, self.level, self._picture.fetch)

    @current.setter
    def current(self, current: float) -> None:
        self.level = core.curves.level_for(self, current)

    @property
    def mapping(self) -> "Mapping":
        """`"exponential"` or `"linear"`. Ask the chip for the light again to change it."""
        return core.curves.mapping(self).get()

    @property
    def is_lit(self) -> bool:
        """Whether it has a level above 0, steady or in a pattern. Read-only."""
        return self.level > 0

    @property
    def pattern(self) -> "RunningPattern | None":
        """The times of the pattern that the chip runs, in s, or None. Read-only."""
        from .running import read_pattern

        return read_pattern(self, None)

    def on(self) -> None:
        """Light at full brightness."""
        self.level = self._top

    def off(self) -> None:
        """Go dark."""
        self._stage_level(0)
        self._picture.commit()

    def toggle(self) -> None:
        """Go dark if lit, else light at full brightness."""
        self.level = 0 if self.level else self._top

    def fade(self, brightness: float, time: float) -> float:
        """Let the chip move to `brightness` (0 to 1) in `time` seconds. Return the real seconds."""
        return core.fades.fade((self,), (self._level_for("brightness", brightness),), time)

    def _level_for(self, name: str, brightness: float) -> int:
        brightness = check(name, brightness, 0, 1, "of full")
        if not brightness:
            return 0
        # The nudge outweighs a 30-bit float's error, so every board gets the same level.
        return max(int(brightness * self._top * 1.000003 + 0.5), self._DIMMEST)

    def _read_level(self, read: "Read") -> int:
        return self._read_code(read) if read(self._picture.ENABLE) & self._bit else 0

    def _read_code(self, read: "Read") -> int:
        return read(self._message[0])

    def _stage_level(self, level: int) -> None:
        """Stage a steady level. Going dark leaves the code alone, for a ramp to start from."""
        picture = self._picture
        if picture.loans:
            picture.loans.give_back(self._bit)
        if self._PATTERNS and picture.wanted[self._PATTERNS] & self._PATTERN_BITS[self._bank]:
            picture.stage(self._PATTERNS, self._PATTERN_BITS[self._bank], 0, self._bit)
        if level:
            self._stage_code(level)
        picture.stage(picture.ENABLE, self._bit, level and 0xFF)

    def _stage_code(self, level: int) -> None:
        self._picture.stage(self._message[0], 0xFF, level)

    def _feed(self, fed: bool) -> None:
        """Stage whether the chip's boost or pump supplies the outputs."""
        register, bit = self._FEEDBACK
        for output in self._outputs:
            self._picture.stage(register, bit << output - 1, fed and 0xFF, self._bit)
