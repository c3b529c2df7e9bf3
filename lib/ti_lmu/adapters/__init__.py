"""Adapters for other LED libraries. Import the one that you need."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..light import Light


def show(light: "Light", level: int) -> None:
    """Set a level, unless the light is known to have it: these libraries repeat themselves."""
    picture = light._picture
    on = picture.wanted[picture.ENABLE] & light._bit
    if picture.steady & light._bit:
        known = light._read_code(picture.peek) == level
    else:  # dark, or in a pattern, or with changes waiting
        dark = not on or not (light._read_code(picture.peek) or light._PATTERNS)
        known = dark and not level and not any(picture.dirty)
    if not known:
        light.level = level
