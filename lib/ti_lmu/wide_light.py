"""A light with 11-bit brightness."""

from micropython import const

from .core.fields import check
from .light import Light

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .core.fields import Read


class WideLight(Light):
    """Three low bits lie in the register below the others, and count once those are written."""

    _TOP = 0

    @property
    def level(self) -> int:
        """The chip's brightness code, 0 (dark) to `max_level`. Setting it allocates nothing."""
        return self._read_level(self._picture.fetch)

    @level.setter
    def level(self, level: int) -> None:
        picture = self._picture
        if picture.steady & self._bit and type(level) is int and 0 < level <= self._top:
            high = self._LEVELS[self._bank]
            try:
                picture.write(high - 1, level & 7, self._message)
                picture.write(high, level >> 3, self._message)
            except BaseException:  # the halves may not match now
                self._stage_code(min(level, self._read_code(picture.peek)))
                raise
            picture.wanted[high - 1] = level & 7
            picture.wanted[high] = level >> 3
        else:
            level = check("level", level, 0, self._top)
            self._stage_level(level)
            picture.commit()

    def _read_code(self, read: "Read") -> int:
        high = self._LEVELS[self._bank]
        return read(high) << 3 | read(high - 1) & 7

    def _stage_code(self, level: int) -> None:
        high = self._LEVELS[self._bank]
        self._picture.stage(high - 1, 0xFF, level & 7)
        self._picture.stage(high, 0xFF, level >> 3)
