"""Lights as a strip of pixels for adafruit_led_animation."""

from micropython import const

from ..rgb import split
from ..units import check

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from ..light import Light
    from ..rgb import RGB, Color


class Pixels:
    """Each `rgb()` is a colour pixel. Any other light shows a colour's strongest part."""

    def __init__(
        self, *lights: "RGB | Light", brightness: float = 1, auto_write: bool = True
    ) -> None:
        check("brightness", brightness, 0, 1, "of full")
        self.auto_write = auto_write
        self._lights = lights
        self._brightness = brightness
        self._colors = [(0, 0, 0)] * len(lights)
        self._shown: dict[Light, int] = {}

    @property
    def brightness(self) -> float:
        """0.0 to 1.0, applied to every pixel."""
        return self._brightness

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        check("brightness", brightness, 0, 1, "of full")
        self._brightness = brightness
        self._changed()

    def __len__(self) -> int:
        return len(self._colors)

    def __getitem__(self, index: "Any") -> "Any":
        if isinstance(index, slice):
            return [self._colors[place] for place in range(len(self))[index]]
        return self._colors[index]

    def __setitem__(self, index: "Any", value: "Any") -> None:
        if isinstance(index, slice):
            places, colors = range(len(self))[index], [_parts(color) for color in value]
            if len(places) != len(colors):
                raise ValueError("the slice has %d pixels, not %d" % (len(places), len(colors)))
            for place, color in zip(places, colors):
                self._colors[place] = color
        else:
            self._colors[index] = _parts(value)
        self._changed()

    def fill(self, color: "Color") -> None:
        """Give every pixel a colour."""
        self._colors = [_parts(color)] * len(self)
        self._changed()

    def show(self) -> None:
        """Send the levels that have changed."""
        pixel: Any
        for pixel, color in zip(self._lights, self._colors):
            channels = (
                zip(pixel.lights, color) if hasattr(pixel, "lights") else [(pixel, max(color))]
            )
            for light, part in channels:
                level = round(part * self._brightness * light.max_level / 255)
                if self._shown.get(light) != level:
                    light.level = level
                    self._shown[light] = level

    def _changed(self) -> None:
        if self.auto_write:
            self.show()


def _parts(color: "Any") -> "Any":
    """Return (r, g, b). Some animations compute their parts as floats."""
    if isinstance(color, (tuple, list)):
        color = [int(part) if isinstance(part, float) else part for part in color]
    return tuple(split(color))
