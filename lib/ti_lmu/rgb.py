"""Three indicators as one colour LED."""

from micropython import const

from . import core
from .core.batch import Batch, Handout
from .core.color import dim, join, split
from .core.fields import Generic, T, check
from .pattern import Timing, encode, timing

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence

    from typing_extensions import Unpack

    from .core import keywords
    from .indicator import Indicator
    from .lm3533 import LM3533
    from .lm3633 import LM3633
    from .running import RunningPattern

_WHITE = const(0xFFFFFF)
_FULL = const(10_000)  # a remembered brightness of 1
# Added to an RGB's key in the picture's notes, whose two lowest bits are free
_BRIGHTNESS = const(1)
_SHOWN = const(2)


class _Each(Generic[T]):
    """A setting of all three lights. Where they differ, reading gives the highest."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, rgb: "RGB | None", owner: "type | None" = None) -> "T":
        if rgb is None:
            return self  # type: ignore[return-value]
        highest: T = max([getattr(light, self._name) for light in rgb.lights])
        return highest

    def __set__(self, rgb: "RGB", value: "T") -> None:
        with Batch(rgb.lights[0]._picture):
            for light in rgb.lights:
                core.settings.apply(light, {self._name: value})


class RGB:
    """A colour LED. `lights` holds its red, green and blue indicators, whose settings it shares."""

    max_current: "_Each[float]" = _Each("max_current")
    current: "_Each[float]" = _Each("current")
    level: "_Each[int]" = _Each("level")
    max_level: "_Each[int]" = _Each("max_level")
    mapping: "_Each[keywords.Mapping]" = _Each("mapping")
    startup_time: "_Each[float]" = _Each("startup_time")
    shutdown_time: "_Each[float]" = _Each("shutdown_time")
    ramp_up_time: "_Each[float]" = _Each("ramp_up_time")
    ramp_down_time: "_Each[float]" = _Each("ramp_down_time")
    # On the LM3533 only
    pwm: "_Each[bool]" = _Each("pwm")
    pwm_zones: "_Each[Iterable[int]]" = _Each("pwm_zones")
    scale_pattern: "_Each[bool]" = _Each("scale_pattern")

    def __init__(
        self, chip: "LM3633 | LM3533", leds: "tuple[int, ...]", settings: "Mapping[str, object]"
    ) -> None:
        if any(leds.count(led) > 1 for led in leds):
            raise core.errors.must_be("red, green and blue", "three different LEDs", leds)
        picture = chip._picture
        with Handout(picture):
            if picture.found:
                picture.notes["siblings"] = sum([1 << check("LVLED number", n, 1, 6) for n in leds])
            lights: list[Indicator] = []
            for led in leds:  # a comprehension would cost a frame of a small stack
                lights.append(chip.indicator(led, **settings))  # type: ignore[arg-type]
            self.lights = tuple(lights)
            picture.notes.pop("siblings", 0)
        bits = [light._bit for light in self.lights]
        self._bits = sum(bits)
        self._key = join(bits)

    def __repr__(self) -> str:
        return "<RGB %s>" % ", ".join([core.describe.pins(light) for light in self.lights])

    @property
    def color(self) -> int:
        """0xRRGGBB; also takes (r, g, b). Each part is a `level`. Setting it ends a pattern."""
        return join([light.level for light in self.lights])

    @color.setter
    def color(self, color: "keywords.Color") -> None:
        levels = split(color)
        self._show(levels)
        self._remember(join(levels), _FULL, levels)

    @property
    def brightness(self) -> float:
        """0.0 to 1.0. It dims the last colour, or white, and keeps its mix."""
        return self._recall([light.level for light in self.lights])[1] / _FULL

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        brightness = check("brightness", brightness, 0, 1, "of full")
        try:
            self._show([level for _, level in self._dim(brightness)])
        except BaseException:  # whatever part of it arrived, the colour stays the same
            self.lights[0]._picture.notes[self._key + _SHOWN] = join(self._wanted())
            raise

    @property
    def is_lit(self) -> bool:
        """Whether any of its lights is lit, steadily or in a pattern. Read-only."""
        return self.color > 0

    @property
    def pattern(self) -> "RunningPattern | None":
        """The times of the pattern that the chip runs, in s, or None. Read-only."""
        from .running import read_pattern

        red, green, blue = self.lights
        return read_pattern(red, self) or read_pattern(green, self) or read_pattern(blue, self)

    def on(self) -> None:
        """Light white."""
        self.color = _WHITE

    def off(self) -> None:
        """Go dark."""
        self._show((0, 0, 0))

    def toggle(self) -> None:
        """Go dark if lit, else show the last colour, or white."""
        self.brightness = 0 if self.is_lit else 1

    def fade(
        self, brightness: float, time: float, *, color: "keywords.Color | None" = None
    ) -> float:
        """Let the chip move to `brightness` (0 to 1) of `color`, by default the last one or white.

        Return the real seconds that stand for `time`.
        """
        brightness = check("brightness", brightness, 0, 1, "of full")
        base = self._base() if color is None else join(split(color))
        levels = self._levels(base, brightness)
        seconds = core.fades.fade(self.lights, levels, time)
        self._remember(base, int(brightness * _FULL + 0.5), levels)
        return seconds

    def blink(
        self,
        on_time: float = 1,
        off_time: float = 1,
        fade_in_time: float = 0,
        fade_out_time: float = 0,
        *,
        color: "keywords.Color | None" = None,
        delay: float = 0,
        brightness: float = 1,
        low: float = 0,
        n: "int | None" = None,
    ) -> Timing:
        """Blink in `color`: by default the present one, or white. Return the real times, in s.

        It returns at once and blinks for ever; or after `n` blinks, with the LED dark.
        """
        first = self.lights[0]
        brightness = check("brightness", brightness, 0, 1, "of full")
        low = check("low", low, 0, brightness, "of full")
        codes = encode(on_time, off_time, fade_in_time, fade_out_time, delay)
        if color is None:
            color = self._base() if any(self._wanted()) else _WHITE
        base = join(split(color))
        highs = self._levels(base, brightness)
        channels = list(zip(self.lights, highs, self._levels(base, low)))
        if n is not None:
            return core.counted.play(channels, codes, timing(codes), n)
        with Batch(first._picture):
            for light, high, low_level in channels:
                light._stage_blink(codes, high, low_level)
            self._remember(base, int(brightness * _FULL + 0.5), highs)
        return timing(codes)

    def pulse(
        self,
        fade_in_time: float = 1,
        fade_out_time: float = 1,
        **options: "Unpack[keywords.ColorPulseOptions]",
    ) -> Timing:
        """Fade in and out. Takes `blink`'s keywords; returns the real times, in s."""
        return self.blink(0, 0, fade_in_time, fade_out_time, **options)

    def _light(self, color: "keywords.Color", brightness: float) -> None:
        """Show a colour at a brightness, without passing through its full form."""
        base = join(split(color))
        levels = self._levels(base, check("brightness", brightness, 0, 1, "of full"))
        self._show(levels)
        self._remember(base, int(brightness * _FULL + 0.5), levels)

    def _show(self, levels: "Sequence[int]") -> None:
        """Set steady levels: by bare writes if no light turns on or off, else on one write."""
        lights = self.lights
        picture = lights[0]._picture
        lit = 0
        for place in range(3):
            lit |= levels[place] and lights[place]._bit
        on = picture.wanted[picture.ENABLE] & self._bits
        bare = lit and picture.steady & lit == lit == on
        for place in range(3):
            if not bare:
                lights[place]._stage_level(levels[place])
            elif levels[place]:
                lights[place].level = levels[place]
        if not bare:
            picture.commit()

    def _levels(self, color: int, brightness: float) -> "Sequence[int]":
        return dim(split(color), brightness, core.curves.mapping(self.lights[0]).code())

    def _dim(self, brightness: float) -> "Iterable[tuple[Indicator, int]]":
        """Note a new brightness of the last colour, and return each light with its level."""
        base = self._base()
        levels = self._levels(base, brightness)
        self._remember(base, int(brightness * _FULL + 0.5), levels)
        return zip(self.lights, levels)

    def _wanted(self) -> "list[int]":
        return [light._read_level(light._picture.peek) for light in self.lights]

    def _base(self) -> int:
        """Return the colour that the present levels are a dimmed form of."""
        return self._recall(self._wanted())[0]

    def _remember(self, color: int, brightness: int, levels: "Sequence[int]") -> None:
        """Note a colour on the chip's side, where each `RGB` of the same LEDs finds it."""
        if color:
            notes = self.lights[0]._picture.notes
            notes[self._key] = color
            notes[self._key + _BRIGHTNESS] = brightness
            notes[self._key + _SHOWN] = join(levels)

    def _recall(self, levels: "Sequence[int]") -> "tuple[int, int]":
        """Return the colour and brightness behind some levels, unless others have set them."""
        notes, present = self.lights[0]._picture.notes, join(levels)
        if not present:
            return notes.get(self._key, _WHITE), 0
        if present == notes.get(self._key + _SHOWN):
            return notes[self._key], notes[self._key + _BRIGHTNESS]
        return present, _FULL
