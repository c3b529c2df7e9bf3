"""The LM3633's indicator banks, C to H."""

from micropython import const

from .fields import Field, Scale
from .indicator import Indicator

_STATIC = const(True)

_FULL_SCALE = Scale("mA", 5, 0.8, 31)
_SHARED_RAMPS = const(b"\x1c\x1c\x1c\x1d\x1d\x1d")
_RAMP = Scale("s", 0, 0.002048, 7, "ramp")


class LM3633Indicator(Indicator):
    """Low-voltage LEDs on one of banks C to H."""

    _BITS = _PATTERN_BITS = b"\x04\x08\x10\x20\x40\x80"
    _LEVELS = range(0x44, 0x4A)
    _ROUTES = (
        b"\x11\x00\x00\x00"  # LVLED1: C
        b"\x11\x02\x00\x01"  # LVLED2: C or D
        b"\x11\x04\x00\x02"  # LVLED3: C or E
        b"\x11\x00\x03\x03"  # LVLED4: F
        b"\x11\x10\x03\x04"  # LVLED5: F or G
        b"\x11\x20\x03\x05"  # LVLED6: F or H
    )
    _FEEDBACK = b"\x29\x01"
    _CURVE = "exponential44"
    _PATTERNS = 0x2C
    _ENGINE = 0x50

    _mapping = Field("mapping", 0x1F, 0x02, ("exponential", "linear"), _STATIC)
    max_current = Field("max_current", range(0x22, 0x28), 0x1F, _FULL_SCALE, _STATIC)
    """Full-scale mA, 5 to 29.8, rounded down."""
    startup_time = Field("startup_time", range(0x14, 0x1A), 0x70, _RAMP, _STATIC)
    """Seconds from dark to a level, up to 16.78."""
    shutdown_time = Field("shutdown_time", range(0x14, 0x1A), 0x07, _RAMP, _STATIC)
    """Seconds from a level to dark, up to 16.78."""
    ramp_up_time = Field("ramp_up_time", _SHARED_RAMPS, 0x70, _RAMP, _STATIC)
    """Seconds to a higher level, up to 16.78. Shared by LEDs 1-3 or 4-6 and their patterns."""
    ramp_down_time = Field("ramp_down_time", _SHARED_RAMPS, 0x07, _RAMP, _STATIC)
    """Seconds to a lower level, up to 16.78. Shared by LEDs 1-3 or 4-6 and their patterns."""
    _FADES = ramp_up_time, ramp_down_time
