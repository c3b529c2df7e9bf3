"""LM3632A: a two-string backlight, a 1.5 A camera flash and LCD bias rails."""

import time

from micropython import const

from . import core
from .chip import Chip
from .core.fields import FLAG, Field, Scale
from .core.flash_picture import FlashPicture
from .core.picture import row
from .wide_light import WideLight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from types import EllipsisType

    from typing_extensions import Unpack

    from .bias import Bias
    from .chip import I2C, Pin
    from .core import keywords
    from .lm3632a_flash import LM3632AFlash

# The datasheet's Table 6
_REVISION = const(0x01)
_CONFIG_1 = const(0x02)
_CONFIG_2 = const(0x03)
_BRIGHTNESS_LSB = const(0x04)
_BRIGHTNESS_MSB = const(0x05)
_FLASH_CURRENTS = const(0x06)
_FLASH_CONFIG = const(0x07)
_VIN_MONITOR = const(0x08)
_IO_CONTROL = const(0x09)
_ENABLE = const(0x0A)
_FLAGS_1 = const(0x0B)
_BIAS_CONFIG = const(0x0C)
_BIAS_BOOST = const(0x0D)
_VPOS = const(0x0E)
_VNEG = const(0x0F)
_FLAGS_2 = const(0x10)
# Bits of _CONFIG_2, _ENABLE and _BIAS_CONFIG
_TRANSITION_TIME = const(0x78)
_SLOW_TRANSITION = const(0x70)  # any but the two shortest
_OVP_SHUTDOWN = const(0x20)
_BLED1 = const(0x10)
_BOTH_BLEDS = const(0x08)
_RAILS_ON = const(0x07)
_VNEG_EN = const(0x02)
_DEFAULT_TOP = const(1973)  # the highest exponential code within 20 mA

_TRANSITION = Scale("s", 0, 0.00025, 15, "lm3632a_ramp")


class _Picture(FlashPicture):
    NAME = "LM3632A"
    # fmt: off
    TABLE = b"".join([
        #   first register   count reset sure  start current
        row(_CONFIG_1,       1,    0x30, 0xF8, 0x20),  # exponential
        row(_CONFIG_2,       1,    0x0D, 0xFF, 0x0D),
        row(_BRIGHTNESS_LSB, 1,    0x07, 0x00, 0x00, 0x07),
        row(_BRIGHTNESS_MSB, 1,    0xFF, 0x00, 0x00, 0xFF),
        row(_FLASH_CURRENTS, 1,    0x3E, 0xFF, 0x00, 0xF0),  # the weakest flash
        row(_FLASH_CONFIG,   1,    0x2F, 0xFF, 0x20),  # and the shortest
        row(_VIN_MONITOR,    1,    0x03, 0x07, 0x03),
        row(_IO_CONTROL,     1,    0x00, 0x57, 0x00),
        row(_VNEG,           1,    0x1C, 0x3F, 0x1C),
        row(_VPOS,           1,    0x1E, 0x3F, 0x1E),
        row(_BIAS_BOOST,     1,    0x1E, 0x3F, 0x1E),  # after the rails, which go off to change
        row(_BIAS_CONFIG,    1,    0x18, 0xFF, 0x18),
        row(_ENABLE,         1,    0x00, 0x3A, 0x00),
    ])
    # fmt: on
    WAIT = 0.005
    FLAGS = (_FLAGS_1, _FLAGS_2)

    def steady_banks(self) -> int:
        wanted = self.wanted
        if wanted[_ENABLE] & _OVP_SHUTDOWN:  # then the chip may have gone dark
            return 0
        return (wanted[_BRIGHTNESS_LSB] | wanted[_BRIGHTNESS_MSB]) and wanted[_ENABLE]

    def update(self, register: int, old: int, new: int) -> None:
        if register >= _BIAS_CONFIG:
            core.rails.update(self, register, old, new)
        else:
            super().update(register, old, new)

    def probe(self) -> None:
        super().probe()
        revision = self.read(_REVISION)
        if revision & 0x03 != 0x01:
            raise core.errors.other_chip(revision)

    def wipe(self, gently: bool = False) -> None:
        """Go down in an LCD's order: backlight, VNEG, VPOS."""
        try:
            bias = self.read(_BIAS_CONFIG)
            if bias & _RAILS_ON:
                self.write(_ENABLE, 0)
                time.sleep(0.002)
                self.write(_BIAS_CONFIG, bias & ~_VNEG_EN)
                time.sleep(0.002)
        finally:
            super().wipe()


class LM3632ABacklight(WideLight):
    """String 1, or both, with 11-bit brightness."""

    transition_time: "Field[float]" = Field(
        "transition_time", _CONFIG_2, _TRANSITION_TIME, _TRANSITION
    )
    """Seconds from one level to the next, up to 8."""
    ramp_up_time: "Field[float]" = Field("ramp_up_time", _CONFIG_2, _TRANSITION_TIME, _TRANSITION)
    """Another name for `transition_time`."""
    ramp_down_time: "Field[float]" = Field(
        "ramp_down_time", _CONFIG_2, _TRANSITION_TIME, _TRANSITION
    )
    """Another name for `transition_time`."""
    pwm: "Field[bool]" = Field("pwm", _IO_CONTROL, 0x40, FLAG)
    """Whether the PWM pin scales the level."""

    _PIN = "BLED"
    _BITS = (0x01,)
    _LEVELS = (_BRIGHTNESS_MSB,)
    _PLAIN = ((1,), (1, 2))
    _FEEDBACK = ()

    @property
    def max_current(self) -> float:
        """The mA at `max_level`, up to 25, rounded down. The driver enforces it, not the chip."""
        return core.curves.current(self, self._top, self._picture.peek)

    @max_current.setter
    def max_current(self, limit: float) -> None:
        picture = self._picture
        top, code = core.curves.highest_level(self, limit), self._read_code(picture.peek)
        if top < picture.notes.get("max_level", code):
            if picture.wanted[_CONFIG_2] & _SLOW_TRANSITION:  # it would linger above the limit
                picture.paused |= self._bit
            self._stage_code(min(code, top))
        picture.notes["max_level"] = top
        picture.commit()

    @property
    def _top(self) -> int:  # type: ignore[override]
        return self._picture.notes.get("max_level", _DEFAULT_TOP)

    def _stage_level(self, level: int) -> None:
        picture = self._picture
        on = picture.wanted[_ENABLE]
        super()._stage_level(level)
        if not level:
            self._stage_code(0)
            if picture.wanted[_CONFIG_2] & _SLOW_TRANSITION:
                picture.stage(_ENABLE, self._bit, on)  # clearing it would cut the transition short

    def _feed(self, fed: bool) -> None:
        both = len(self._outputs) == 2
        mask = _BOTH_BLEDS if both else _BOTH_BLEDS | _BLED1  # the first outranks the second
        self._picture.stage(_ENABLE, mask, _BOTH_BLEDS if both else _BLED1, self._bit)


class LM3632A(Chip):
    """An LM3632A at address 0x11."""

    _ADDRESSES = (0x11,)
    _PICTURE = _Picture

    ovp: "Field[float]" = Field("ovp", _CONFIG_1, 0xE0, (18, 22, 25, 29, 29, 29, 29, 29))
    """The backlight boost's over-voltage limit in V."""
    ovp_shutdown: "Field[bool]" = Field("ovp_shutdown", _ENABLE, _OVP_SHUTDOWN, FLAG)
    """Whether reaching `ovp` turns the backlight off, instead of only setting a flag."""
    frequency: "Field[float]" = Field("frequency", _CONFIG_2, 0x80, (500_000, 1_000_000))
    """The backlight boost's switching frequency in Hz."""
    pwm_polarity: "Field[keywords.Polarity]" = Field(
        "pwm_polarity", _CONFIG_1, 0x08, ("high", "low")
    )
    """The PWM pin's active level."""
    pwm_sample_rate: "Field[float]" = Field(
        "pwm_sample_rate", _CONFIG_2, 0x04, (1_000_000, 4_000_000)
    )
    """Samples of the PWM pin per second. PWM below 400 Hz needs the lower rate."""
    pwm_hysteresis: "Field[int]" = Field("pwm_hysteresis", _CONFIG_2, 0x03, (1, 2, 4, 6))
    """Codes by which the duty cycle must turn back before the level follows."""

    if TYPE_CHECKING:

        def __init__(
            self,
            i2c: I2C,
            address: int | None = None,
            *,
            enable: Pin | None = None,
            reset: bool = True,
            **settings: Unpack[keywords.LM3632ASettings],
        ) -> None: ...

    @property
    def revision(self) -> int:
        """The revision register: 0x09 or 0x05. Read-only."""
        return self._picture.read(_REVISION)

    def backlight(
        self, *strings: int, **settings: "Unpack[keywords.LM3632ABacklightSettings]"
    ) -> LM3632ABacklight:
        """Return string 1, or 1 and 2, as a light. `max_current` is 20 mA unless given."""
        return self._claim(LM3632ABacklight, strings, settings)

    def flash(
        self, *leds: int, max_current: float, **settings: "Unpack[keywords.FlashSettings]"
    ) -> "LM3632AFlash":
        """Return the flash LED, number 1, limited to `max_current` mA."""
        from .lm3632a_flash import LM3632AFlash

        return LM3632AFlash._create(self._picture, leds, max_current, settings)

    def bias(
        self,
        positive: "float | None",
        negative: "float | None",
        boost: "float | None" = None,
        control: "keywords.Control | EllipsisType" = ...,
        **settings: "Unpack[keywords.BiasSettings]",
    ) -> "Bias":
        """Return the LCD's rails: 4 to 6 V and -6 to -4 V, or None for one that is not used.

        `boost` defaults to 0.4 V above the larger. `control` is `"i2c"`, the default, `"pins"`
        or `"wake"`.
        """
        from .bias import claim

        return claim(self._picture, (positive, negative), boost, control, settings)
