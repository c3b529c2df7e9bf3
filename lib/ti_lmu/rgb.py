"""Three indicators as one colour LED."""

from micropython import const

from .loader import Borrowed
from .units import check

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .indicator import Indicator
    from .pattern import Timing

    Color = int | tuple[int, int, int]


def split(color: "Any") -> "Any":
    """Return a colour, given as 0xRRGGBB or as three values of 0 to 255, as three values."""
    if type(color) is int and 0 <= color <= 0xFFFFFF:
        return color >> 16, color >> 8 & 0xFF, color & 0xFF
    if not isinstance(color, (tuple, list)) or len(color) != 3:
        raise ValueError("color must be 0x000000 to 0xFFFFFF or (r, g, b), not %r" % (color,))
    for value in color:
        check("each part of color", value, 0, 255)
    return color


class RGB:
    """A colour LED. `lights` holds its red, green and blue indicators."""

    def __init__(self, chip: "Any", leds: "tuple[int, ...]", settings: "dict[str, Any]") -> None:
        if any(leds.count(led) > 1 for led in leds):
            raise ValueError("red, green and blue must be three different LEDs, not %r" % (leds,))
        with chip.together():
            self.lights: tuple[Indicator, ...] = tuple(
                chip.indicator(led, **settings) for led in leds
            )

    @property
    def color(self) -> int:
        """0xRRGGBB; also takes (r, g, b). Each part is a `level`. Setting it ends a pattern."""
        red, green, blue = self.lights
        return red.level << 16 | green.level << 8 | blue.level

    @color.setter
    def color(self, color: "Color") -> None:
        levels = split(color)
        with self.lights[0]._chip.together():
            for light, level in zip(self.lights, levels):
                light.level = level

    def on(self) -> None:
        """Light white."""
        self.color = 0xFFFFFF

    def off(self) -> None:
        """Go dark."""
        self.color = 0

    def blink(
        self,
        on_time: float = 1,
        off_time: float = 1,
        fade_in_time: float = 0,
        fade_out_time: float = 0,
        *,
        color: "Color | None" = None,
        delay: float = 0,
        brightness: float = 1,
        low: float = 0,
    ) -> "Timing":
        """Blink in `color`: by default the present one, or white. Return the real times, in s."""
        check("brightness", brightness, 0, 1, "of full")
        check("low", low, 0, brightness, "of full")
        times = on_time, off_time, fade_in_time, fade_out_time, delay
        with self.lights[0]._chip.together(), Borrowed():
            from .pattern import start

            levels = split(self.color or 0xFFFFFF if color is None else color)
            self.off()  # so that the old fades of one channel do not block another's new ones
            for light, level in zip(self.lights, levels):
                timing = start(light, times, brightness * level / 255, low * level / 255)
        return timing

    def pulse(
        self, fade_in_time: float = 1, fade_out_time: float = 1, **options: "Any"
    ) -> "Timing":
        """Fade in and out for ever. Takes `blink`'s keywords; returns the real times, in s."""
        return self.blink(0, 0, fade_in_time, fade_out_time, **options)
