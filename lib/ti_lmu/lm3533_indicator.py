"""The LM3533's indicator banks, C to F."""

from micropython import const

from .core.fields import FLAG, Field
from .indicator import Indicator
from .lm3533_light import FULL_SCALE, PWM_BITS, LM3533Light

_ANODE_CONNECT = const(0x25)
_PATTERN_ENABLE = const(0x28)
_PATTERN_C = const(0x70)
_RISE = const(_PATTERN_C + 4)
_FALL = const(_PATTERN_C + 5)


class LM3533Indicator(LM3533Light, Indicator):
    """Low-voltage LEDs on one of banks C to F."""

    max_current: "Field[float]" = Field("max_current", range(0x21, 0x25), 0x1F, FULL_SCALE)
    """Full-scale mA, 5 to 29.8, rounded down."""
    scale_pattern: "Field[bool]" = Field(
        "scale_pattern", _PATTERN_ENABLE, (0x02, 0x08, 0x20, 0x80), FLAG
    )
    """Whether the sensor's `pattern_scale` dims this light's patterns."""

    _pwm_bits: "Field[int]" = Field("pwm", range(0x16, 0x1A), 0x3F, PWM_BITS)
    _PIN = "LVLED"
    _BITS = (0x04, 0x08, 0x10, 0x20)
    _LEVELS = range(0x42, 0x46)
    _PLAIN = ((1,), (2,), (3,))
    _FEEDBACK = (_ANODE_CONNECT, 0x04)
    _SOURCES = range(0x1B, 0x1F)
    _SOURCE_BITS = (0x03,) * 4
    _PATTERNS = _PATTERN_ENABLE
    _PATTERN_BITS = (0x01, 0x04, 0x10, 0x40)
    _ENGINE = _PATTERN_C

    def _stage_fades(self, rise: int, fall: int) -> None:
        self._picture.stage(_RISE + 0x10 * self._bank, 0x07, rise)
        self._picture.stage(_FALL + 0x10 * self._bank, 0x07, fall)
