"""The LM3533's backlight banks, A and B."""

from micropython import const

from .fields import Field
from .lm3533_light import FULL_SCALE, LM3533Light

_STATIC = const(True)


class LM3533Backlight(LM3533Light):
    """High-voltage strings on bank A or B."""

    _PIN = "HVLED"
    _BITS = b"\x01\x02"
    _LEVELS = b"\x40\x41"
    _ROUTES = (
        b"\x10\x01\x00\x01"  # HVLED1: A or B
        b"\x10\x02\x00\x01"  # HVLED2: A or B
    )
    _FEEDBACK = b"\x25\x01"
    _PWM = 0x14
    _SOURCES = b"\x1a\x01\x1a\x04"

    _mapping = Field("mapping", 0x1A, b"\x02\x08", ("exponential", "linear"), _STATIC)
    max_current = Field("max_current", b"\x1f\x20", 0x1F, FULL_SCALE)
    """Full-scale mA, 5 to 29.8, rounded down."""
