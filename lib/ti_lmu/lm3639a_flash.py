"""The LM3639A's flash driver."""

from micropython import const

from .fields import Field, Scale
from .flash import Flash

_STATIC = const(True)


class LM3639AFlash(Flash):
    """One or two LEDs, each with 28.125 to 225 mA as a torch, 46.875 to 750 mA as a flash."""

    _LEDS = 2
    _TORCH = Scale("mA", 28.125, 28.125, 7)
    _TORCH_MASK = 0x70
    _FLASH = Scale("mA", 46.875, 46.875, 15)

    frequency = Field("frequency", 0x07, 0x80, (2_000_000, 4_000_000), _STATIC)
    """The flash boost's switching frequency in Hz. Changing it disarms."""
    current_limit = Field("current_limit", 0x07, 0x60, (1700, 1900, 2500, 3100), _STATIC)
    """The flash boost switch's current limit in mA. Changing it disarms."""
    strobe_polarity = Field("strobe_polarity", 0x09, 0x20, ("low", "high"), _STATIC)
    """The STROBE pin's active level. Changing it disarms."""
    tx_polarity = Field("tx_polarity", 0x09, 0x08, ("low", "high"))
    """The TX pin's active level."""
    vin_monitor = Field("vin_monitor", 0x09, 0x03, ("off", "torch", "off", "standby"))
    """What a low input voltage does to a flash: `"off"` (nothing), `"standby"` or `"torch"`."""
    vin_threshold = Field("vin_threshold", 0x08, 0x07, Scale("V", 2.5, 0.1, 7))
    """The input voltage monitor's threshold, 2.5 to 3.2 V. The coding is inferred."""
