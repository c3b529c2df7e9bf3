"""The LM3533's indicator banks, C to F."""

from micropython import const

from .fields import FLAG, Field
from .indicator import Indicator
from .lm3533_light import FULL_SCALE, RAMP, LM3533Light

_STATIC = const(True)


class LM3533Indicator(LM3533Light, Indicator):
    """Low-voltage LEDs on one of banks C to F."""

    _BITS = b"\x04\x08\x10\x20"
    _LEVELS = range(0x42, 0x46)
    _ROUTES = (
        b"\x10\x0c\x00\x00"  # LVLED1, like the others on any bank
        b"\x10\x30\x00\x00"  # LVLED2
        b"\x10\xc0\x00\x00"  # LVLED3
        b"\x11\x03\x00\x00"  # LVLED4
        b"\x11\x0c\x00\x00"  # LVLED5
    )
    _FEEDBACK = b"\x25\x04"
    _PWM = 0x16
    _SOURCES = b"\x1b\x03\x1c\x03\x1d\x03\x1e\x03"
    _PATTERNS = 0x28
    _PATTERN_BITS = b"\x01\x04\x10\x40"
    _ENGINE = 0x70
    _FADES = (
        Field("fade_in_time", range(0x74, 0xB0, 0x10), 0x07, RAMP),
        Field("fade_out_time", range(0x75, 0xB0, 0x10), 0x07, RAMP),
    )

    _mapping = Field("mapping", range(0x1B, 0x1F), 0x04, ("exponential", "linear"), _STATIC)
    max_current = Field("max_current", range(0x21, 0x25), 0x1F, FULL_SCALE)
    """Full-scale mA, 5 to 29.8, rounded down."""
    scale_pattern = Field("scale_pattern", 0x28, b"\x02\x08\x20\x80", FLAG)
    """Whether the sensor's `pattern_scale` dims this light's patterns."""
