"""The LM3633's backlight banks, A and B."""

from micropython import const

from .core.fields import FLAG, Field, Scale
from .wide_light import WideLight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .core.keywords import RampSelect

_OWN_RAMPS = const((0x12, 0x13))
_RUN_RAMPS = const(0x1A)
_RUN_RAMP_CONFIG = const(0x1B)
_BRIGHTNESS_CONFIG = const(0x1F)
_FULL_SCALE = const((0x20, 0x21))
_HVLED_FEEDBACK = const(0x28)
_PWM = const(0x2F)

_RAMP = Scale("s", 0, 0.002048, 15, "ramp")


class LM3633Backlight(WideLight):
    """High-voltage strings on bank A or B, with 11-bit brightness."""

    max_current: "Field[float]" = Field(
        "max_current", _FULL_SCALE, 0x1F, Scale("mA", 5, 0.8, 31), static=True
    )
    """Full-scale mA, 5 to 29.8, rounded down."""
    startup_time: "Field[float]" = Field("startup_time", _OWN_RAMPS, 0xF0, _RAMP)
    """Seconds from dark to a level, up to 117.44."""
    shutdown_time: "Field[float]" = Field("shutdown_time", _OWN_RAMPS, 0x0F, _RAMP)
    """Seconds from a level to dark, up to 117.44."""
    ramp_up_time: "Field[float]" = Field("ramp_up_time", _RUN_RAMPS, 0xF0, _RAMP)
    """Seconds to a higher level, up to 117.44. Both backlights share it."""
    ramp_down_time: "Field[float]" = Field("ramp_down_time", _RUN_RAMPS, 0x0F, _RAMP)
    """Seconds to a lower level, up to 117.44. Both backlights share it."""
    ramp: "Field[RampSelect]" = Field(
        "ramp", _RUN_RAMP_CONFIG, (0x03, 0x0C), ("shared", "startup", "off", "off")
    )
    """What times a change of level: the `"shared"` ramps, the `"startup"` pair, or `"off"`."""
    dither: "Field[bool]" = Field(
        "dither", _BRIGHTNESS_CONFIG, (0x04, 0x08), (True, False), static=True
    )
    """Whether the chip dithers the current."""
    pwm: "Field[bool]" = Field("pwm", _PWM, (0x01, 0x02), FLAG)
    """Whether the PWM pin scales the current. Turn it on while the pin is inactive."""

    _PIN = "HVLED"
    _BITS = (0x01, 0x02)
    _LEVELS = (0x41, 0x43)
    _PLAIN = ((1,),)
    _FEEDBACK = (_HVLED_FEEDBACK, 0x01)

    @property
    def _top(self) -> int:  # type: ignore[override]
        # The exponential formula reaches full scale at 2040, and would exceed it above.
        return 2047 if self._picture.wanted[_BRIGHTNESS_CONFIG] & 0x01 else 2040
