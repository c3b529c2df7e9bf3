"""A pattern as the chip is running it."""

from micropython import const

from . import core
from .core.fields import check
from .pattern import Timing, timing

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable

    from .light import Light
    from .rgb import RGB

_LOW_LEVEL = const(3)  # its place among an engine's registers


class RunningPattern(Timing):
    """What `light.pattern` gives: the times, and a brightness that can change on the fly."""

    _light: "Light"
    _rgb: "RGB | None"  # the colour LED that the light is a channel of

    @property
    def brightness(self) -> float:
        """The high level, 0.0 to 1.0. The pattern keeps its phase; 0 ends it."""
        return (self._rgb or self._light).brightness

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        owner = self._rgb or self._light
        brightness = check("brightness", brightness, 0, 1, "of full")
        if owner.pattern is None:
            raise core.errors.pattern_ended()
        if not brightness:
            owner.off()
            return
        if self._rgb:
            channels: Iterable[tuple[Light, int]] = self._rgb._dim(brightness)
        else:
            channels = ((self._light, self._light._level_for("brightness", brightness)),)
        for light, level in channels:
            if _runs(light):  # a colour's channel stays in the pattern even at level 0
                low = _engine(light) + _LOW_LEVEL
                light._picture.stage(low, 0xFF, min(light._picture.wanted[low], level))
                light._stage_code(level)
        self._light._picture.commit()


def _engine(light: "Light") -> int:
    first: int = light._ENGINE  # type: ignore[attr-defined]
    return first + 0x10 * light._bank


def _runs(light: "Light") -> bool:
    if not light._PATTERNS:
        return False
    read = light._picture.fetch
    enabled = read(light._picture.ENABLE) & light._bit
    return bool(enabled and read(light._PATTERNS) & light._PATTERN_BITS[light._bank])


def read_pattern(light: "Light", rgb: "RGB | None") -> "RunningPattern | None":
    """Return the pattern that the chip runs on a light, which may be a channel of an `rgb`."""
    if not _runs(light):
        return None
    read = light._picture.fetch
    codes = [read(_engine(light) + offset) for offset in range(3)]
    codes += [core.codec.Setting(field, light).code(read) for field in core.facts.of(light).fades]
    pattern = RunningPattern(list(timing(codes).items()))
    pattern._light, pattern._rgb = light, rgb
    return pattern
