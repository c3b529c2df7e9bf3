"""Colours as three levels."""

from micropython import const

from .. import core
from .fields import check

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .keywords import Color

_FORMS = "0x000000 to 0xFFFFFF or (r, g, b)"
_VISIBLE = const(192)  # steps below the strongest part: about 0.5 % of its current


def split(color: "Color") -> "Sequence[int]":
    """Return a colour, given as 0xRRGGBB or as three values of 0 to 255, as three values."""
    if type(color) is not int:
        if hasattr(color, "__len__") or not hasattr(color, "__index__") or type(color) is bool:
            parts = core.numbers.sequence("color", color, 3, _FORMS)  # type: ignore[arg-type]
            return [check("each part of color", part, 0, 255) for part in parts]
        color = int(color)
    if not 0 <= color <= 0xFFFFFF:
        raise core.errors.must_be("color", _FORMS, color)
    return color >> 16, color >> 8 & 0xFF, color & 0xFF


def join(levels: "Sequence[int]") -> int:
    """Return three levels as 0xRRGGBB."""
    return levels[0] << 16 | levels[1] << 8 | levels[2]


def dim(levels: "Sequence[int]", brightness: float, linear: int) -> "Sequence[int]":
    """Return a colour's levels at a brightness of 0 to 1, with the same mix of currents.

    In the exponential mapping that means taking as many steps off each level. The weakest part
    sets how many there are to take, and only near the dark end does it drop out.
    """
    strongest = max(levels)
    if not brightness or not strongest:
        return 0, 0, 0
    brightness *= 1.000003  # outweighs a 30-bit float's error
    if linear:
        dimmed = [int(level * brightness + 0.5) for level in levels]
    else:
        span = min([level for level in levels if level and strongest - level < _VISIBLE])
        steps = max(span - int(span * brightness + 0.5), int(strongest * (1 - 5 * brightness)))
        dimmed = [max(level - steps, 0) for level in levels]
    return [max(new, int(old == strongest)) for old, new in zip(levels, dimmed)]
