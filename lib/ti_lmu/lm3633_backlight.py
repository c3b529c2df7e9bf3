"""The LM3633's backlight banks, A and B."""

from micropython import const

from .fields import FLAG, Field, Scale
from .light import Light

_BRIGHTNESS_CONFIG = const(0x1F)
_STATIC = const(True)

_FULL_SCALE = Scale("mA", 5, 0.8, 31)
_RAMP = Scale("s", 0, 0.002048, 15, "ramp")


class LM3633Backlight(Light):
    """High-voltage strings on bank A or B, with 11-bit brightness."""

    _PIN = "HVLED"
    _BITS = b"\x01\x02"
    _LEVELS = b"\x41\x43"
    _ROUTES = (
        b"\x10\x01\x00\x01"  # HVLED1: A or B
        b"\x10\x02\x00\x01"  # HVLED2: A or B
        b"\x10\x04\x00\x01"  # HVLED3: A or B
    )
    _FEEDBACK = b"\x28\x01"
    _CURVE = "exponential44"
    _FULL = 2047

    _mapping = Field("mapping", _BRIGHTNESS_CONFIG, 0x01, ("exponential", "linear"), _STATIC)
    max_current = Field("max_current", b"\x20\x21", 0x1F, _FULL_SCALE, _STATIC)
    """Full-scale mA, 5 to 29.8, rounded down."""
    startup_time = Field("startup_time", b"\x12\x13", 0xF0, _RAMP, _STATIC)
    """Seconds from dark to a level, up to 117.44."""
    shutdown_time = Field("shutdown_time", b"\x12\x13", 0x0F, _RAMP, _STATIC)
    """Seconds from a level to dark, up to 117.44."""
    ramp_up_time = Field("ramp_up_time", 0x1A, 0xF0, _RAMP, _STATIC)
    """Seconds to a higher level, up to 117.44. Both backlights share it."""
    ramp_down_time = Field("ramp_down_time", 0x1A, 0x0F, _RAMP, _STATIC)
    """Seconds to a lower level, up to 117.44. Both backlights share it."""
    ramp = Field("ramp", 0x1B, b"\x03\x0c", ("shared", "startup", "off", "off"), _STATIC)
    """What times a change of level: the `"shared"` ramps, the `"startup"` pair, or `"off"`."""
    dither = Field("dither", _BRIGHTNESS_CONFIG, b"\x04\x08", (True, False), _STATIC)
    """Whether the chip dithers the current."""
    pwm = Field("pwm", 0x2F, b"\x01\x02", FLAG)
    """Whether the PWM pin scales the current. Turn it on while the pin is inactive."""

    @property
    def _top(self) -> int:
        # The exponential formula reaches full scale at 2040, and would exceed it above.
        return 2047 if self._chip._wanted[_BRIGHTNESS_CONFIG] & 0x01 else 2040
