"""The LM3632A's flash driver."""

from .fields import Field, Scale
from .flash import Flash


class LM3632AFlash(Flash):
    """One LED: 25 to 375 mA as a torch, 100 to 1500 mA as a flash."""

    _LEDS = 1
    _TORCH = Scale("mA", 25, 25, 14)
    _TORCH_MASK = 0xF0
    _FLASH = Scale("mA", 100, 100, 14)
    _STATUS = 0x02

    frequency = Field("frequency", 0x07, 0xC0, (4_000_000, 2_000_000, 2_000_000, 2_000_000))
    """The flash boost's switching frequency in Hz."""
    current_limit = Field("current_limit", 0x07, 0x20, (1900, 2800))
    """The flash boost switch's current limit in mA."""
    vin_monitor = Field("vin_monitor", 0x09, 0x03, ("off", "standby", "off", "torch"))
    """What a low input voltage does to a flash: `"off"` (nothing), `"standby"` or `"torch"`."""
    vin_threshold = Field("vin_threshold", 0x08, 0x07, Scale("V", 2.6, 0.1, 7))
    """The input voltage monitor's threshold, 2.6 to 3.3 V."""

    @property
    def timed_out(self) -> bool:
        """Whether the last flash ran for its whole duration or timeout. Read-only."""
        self._chip._collect_flags()
        return bool(self._chip._flags & self._STATUS)
