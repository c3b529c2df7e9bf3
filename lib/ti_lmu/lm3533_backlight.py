"""The LM3533's backlight banks, A and B."""

from micropython import const

from .core.fields import Field
from .lm3533_light import FULL_SCALE, PWM_BITS, LM3533Light

_AB_CONFIG = const(0x1A)
_ANODE_CONNECT = const(0x25)


class LM3533Backlight(LM3533Light):
    """High-voltage strings on bank A or B."""

    max_current: "Field[float]" = Field("max_current", (0x1F, 0x20), 0x1F, FULL_SCALE)
    """Full-scale mA, 5 to 29.8, rounded down."""

    _pwm_bits: "Field[int]" = Field("pwm", (0x14, 0x15), 0x3F, PWM_BITS)
    _PIN = "HVLED"
    _BITS = (0x01, 0x02)
    _LEVELS = (0x40, 0x41)
    _PLAIN = ((1,),)
    _FEEDBACK = (_ANODE_CONNECT, 0x01)
    _SOURCES = (_AB_CONFIG, _AB_CONFIG)
    _SOURCE_BITS = (0x01, 0x04)
