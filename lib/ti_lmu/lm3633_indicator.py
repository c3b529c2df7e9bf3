"""The LM3633's indicator banks, C to H."""

from micropython import const

from . import core
from .core.fields import Field, Scale
from .indicator import Indicator

_LVLED_FEEDBACK = const(0x29)
_PATTERN_ENABLE = const(0x2C)
_PATTERN_C = const(0x50)
_RUN_RAMPS = const((0x1C, 0x1C, 0x1C, 0x1D, 0x1D, 0x1D))  # banks C to E share one, F to H the other

_OWN_RAMPS = range(0x14, 0x1A)
_RAMP = Scale("s", 0, 0.002048, 7, "ramp")


class LM3633Indicator(Indicator):
    """Low-voltage LEDs on one of banks C to H."""

    max_current: "Field[float]" = Field(
        "max_current", range(0x22, 0x28), 0x1F, Scale("mA", 5, 0.8, 31), static=True
    )
    """Full-scale mA, 5 to 29.8, rounded down."""
    startup_time: "Field[float]" = Field("startup_time", _OWN_RAMPS, 0x70, _RAMP)
    """Seconds from dark to a level, up to 16.78."""
    shutdown_time: "Field[float]" = Field("shutdown_time", _OWN_RAMPS, 0x07, _RAMP)
    """Seconds from a level to dark, up to 16.78."""
    ramp_up_time: "Field[float]" = Field("ramp_up_time", _RUN_RAMPS, 0x70, _RAMP)
    """Seconds to a higher level, up to 16.78. Shared by LEDs 1-3 or 4-6 and their patterns."""
    ramp_down_time: "Field[float]" = Field("ramp_down_time", _RUN_RAMPS, 0x07, _RAMP)
    """Seconds to a lower level, up to 16.78. Shared by LEDs 1-3 or 4-6 and their patterns."""

    _PIN = "LVLED"
    _BITS = _PATTERN_BITS = (0x04, 0x08, 0x10, 0x20, 0x40, 0x80)
    _LEVELS = range(0x44, 0x4A)
    _PLAIN = ((1,), (2,), (3,), (4,), (5,), (6,))
    _FEEDBACK = (_LVLED_FEEDBACK, 0x01)
    _PATTERNS = _PATTERN_ENABLE
    _ENGINE = _PATTERN_C
    _FADES = (ramp_up_time, ramp_down_time)  # also the rise and the fall of patterns

    def _stage_fades(self, rise: int, fall: int) -> None:
        picture = self._picture
        if picture.held or picture.loans or picture.wanted[_PATTERN_ENABLE] & ~self._bit:
            core.sharing.ask_fades(self, rise, fall)
        picture.stage(_RUN_RAMPS[self._bank], 0x77, rise << 4 | fall)
