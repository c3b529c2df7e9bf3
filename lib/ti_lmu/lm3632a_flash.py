"""The LM3632A's flash driver."""

from micropython import const

from .core import Field, Scale
from .flash import Flash

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .core.keywords import VinMonitor

_FLASH_CONFIG = const(0x07)
_VIN_MONITOR = const(0x08)
_IO_CONTROL = const(0x09)


class LM3632AFlash(Flash):
    """One LED: 25 to 375 mA as a torch, 100 to 1500 mA as a flash."""

    _LEDS = 1
    _TORCH = (25, 15)
    _TORCH_MASK = 0xF0
    _FLASH = (100, 15)
    _STATUS = 0x02

    frequency: "Field[float]" = Field(
        "frequency", _FLASH_CONFIG, 0xC0, (4_000_000, 2_000_000, 2_000_000, 2_000_000)
    )
    """The flash boost's switching frequency in Hz."""
    current_limit: "Field[float]" = Field("current_limit", _FLASH_CONFIG, 0x20, (1900, 2800))
    """The flash boost switch's current limit in mA."""
    vin_monitor: "Field[VinMonitor]" = Field(
        "vin_monitor", _IO_CONTROL, 0x03, ("off", "standby", "off", "torch")
    )
    """What a low input voltage does to a flash: `"off"` (nothing), `"standby"` or `"torch"`."""
    vin_threshold: "Field[float]" = Field(
        "vin_threshold", _VIN_MONITOR, 0x07, Scale("V", 2.6, 0.1, range(8))
    )
    """The input voltage monitor's threshold, 2.6 to 3.3 V."""

    @property
    def timed_out(self) -> bool:
        """Whether the last flash ran for its whole duration or timeout. Read-only."""
        device = self._device
        if device.is_awake():
            device.collect_flags()
        return bool(device.flags & self._STATUS)
