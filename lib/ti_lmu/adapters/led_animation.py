"""Lights as a strip of pixels for adafruit_led_animation."""

from micropython import const

from .. import core
from ..core import check
from ..rgb import pack, split
from . import show

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..light import Light
    from ..rgb import RGB

    Color = int | Sequence[float]
    Parts = tuple[int, ...]


class Pixels:
    """Each `rgb()` is a colour pixel. Any other light shows a colour's strongest part."""

    def __init__(
        self, *lights: "RGB | Light", brightness: float = 1, auto_write: bool = True
    ) -> None:
        self.auto_write = auto_write
        self._lights = lights
        self._brightness = check("brightness", brightness, 0, 1, "of full")
        self._colors: list[Parts] = [(0, 0, 0)] * len(lights)

    @property
    def brightness(self) -> float:
        """0.0 to 1.0, applied to every pixel."""
        return self._brightness

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self._brightness = check("brightness", brightness, 0, 1, "of full")
        self._changed()

    def __len__(self) -> int:
        return len(self._colors)

    def __getitem__(self, index: "int | slice") -> "Parts | list[Parts]":
        if isinstance(index, slice):
            return [self._colors[place] for place in range(len(self))[index]]
        return self._colors[index]

    def __setitem__(self, index: "int | slice", value: "Color | Sequence[Color]") -> None:
        if isinstance(index, slice):
            places, colors = range(len(self))[index], [_parts(color) for color in value]  # type: ignore[union-attr, arg-type]
            if len(places) != len(colors):
                raise core.errors.must_be("the number of colours", str(len(places)), len(colors))
            for place, color in zip(places, colors):
                self._colors[place] = color
        else:
            self._colors[index] = _parts(value)  # type: ignore[arg-type]
        self._changed()

    def fill(self, color: "Color") -> None:
        """Give every pixel a colour."""
        self._colors = [_parts(color)] * len(self)
        self._changed()

    def show(self) -> None:
        """Send the levels that have changed."""
        for pixel, color in zip(self._lights, self._colors):
            lights = pixel.lights if hasattr(pixel, "lights") else (pixel,)
            for light, part in zip(lights, color if len(lights) > 1 else (max(color),)):
                show(light, round(part * self._brightness * light.max_level / 255))

    def _changed(self) -> None:
        if self.auto_write:
            self.show()


def _parts(color: "Color") -> "Parts":
    """Return (r, g, b). Some animations compute their parts as floats."""
    if isinstance(color, (tuple, list)):
        color = [int(part) if isinstance(part, float) else part for part in color]
    return split(pack(color))  # type: ignore[arg-type]
