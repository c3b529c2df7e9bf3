"""LM3633: three backlight strings and six indicators with pattern engines."""

from micropython import const

from .fields import FLAG, Field, Scale
from .indicator import PUMP_MODES, IndicatorChip

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .lm3633_backlight import LM3633Backlight
    from .lm3633_indicator import LM3633Indicator

_BANK_ENABLE = const(0x2B)
_PATTERN_ENABLE = const(0x2C)
_BOOST = const(0x2D)
_PWM = const(0x2F)
_STATIC = const(True)


class LM3633(IndicatorChip):
    """An LM3633 at address 0x36."""

    _ADDRESSES = (0x36,)
    _REGISTERS = (
        b"\x2d\x01\x00\x1f"  # boost control
        b"\x2e\x01\xcf\xff"  # auto-frequency threshold
        b"\x20\x08\x13\x1f"  # full-scale currents
        b"\x10\x01\x06\x07"  # HVLED banks
        b"\x11\x01\x36\x36"  # LVLED banks
        b"\x12\x0c\x00\xff"  # ramps
        b"\x1f\x01\x00\x0f"  # mapping and dither
        b"\x28\x01\x07\x07"  # HVLED feedback
        b"\x29\x01\x3f\x3f"  # LVLED feedback
        b"\x2a\x01\x00\x07"  # charge pump
        b"\x2f\x01\x0c\x07"  # PWM; the datasheet gives both values for bit 3
        b"\x40\x0a\x00\x00"  # brightness
        b"\x50\x04\x00\xff\x60\x04\x00\xff\x70\x04\x00\xff"  # patterns C to E
        b"\x80\x04\x00\xff\x90\x04\x00\xff\xa0\x04\x00\xff"  # patterns F to H
        b"\x2c\x01\x00\xfc"  # pattern enables
        b"\x2b\x01\x00\xff"  # bank enables
    )
    _START = b"\x28\x02\x00"  # no feedback until an output is claimed
    _BLIND = b"\x40\x41\x42\x43"  # an LSB takes effect only when its MSB is written
    _ENABLE = _BANK_ENABLE
    _BANKS = 0xFF
    _PUMP = 0x2A
    _RESET = b"\x01\x01"
    _WAIT = 0.002
    _TEST = (
        b"\xb4"  # fault detection enable
        b"\xb0\xb2\x00"  # HVLED open flags, short flags, lowest bit
        b"\xb1\xb3\x00"  # LVLED
    )

    ovp = Field("ovp", _BOOST, 0x06, (16, 24, 32, 40), _STATIC)
    """The boost's over-voltage limit in V. The output capacitor must be rated for it."""
    frequency = Field("frequency", _BOOST, 0x01, (500_000, 1_000_000), _STATIC)
    """The boost's switching frequency in Hz."""
    auto_frequency = Field("auto_frequency", _BOOST, 0x08, FLAG, _STATIC)
    """Whether the boost runs at 1 MHz above `auto_frequency_threshold`, and 500 kHz below."""
    auto_frequency_threshold = Field(
        "auto_frequency_threshold", 0x2E, 0xFF, Scale("", 0, 1, 255), _STATIC
    )
    """0 to 255, compared with a backlight's `level // 8`."""
    auto_headroom = Field("auto_headroom", _BOOST, 0x10, FLAG, _STATIC)
    """Whether the boost adapts the sinks' headroom voltage."""
    pwm_polarity = Field("pwm_polarity", _PWM, 0x04, ("low", "high"), _STATIC)
    """The PWM pin's active level."""
    pwm_zero_detect = Field("pwm_zero_detect", _PWM, 0x08, FLAG, _STATIC)
    """Whether PWM pulses shorter than 0.75 µs count as none."""
    charge_pump = Field("charge_pump", 0x2A, 0x07, PUMP_MODES)
    """The indicators' supply: `"auto"`, `"1x"`, `"2x"` or `"off"`."""

    @property
    def revision(self) -> int:
        """The silicon revision. Read-only."""
        return self._read(0x00) & 0x0F

    def backlight(
        self,
        *strings: int,
        max_current: float = 20,
        mapping: str = "exponential",
        pwm: bool = False,
        **settings: "Any",
    ) -> "LM3633Backlight":
        """Return strings, of 1 to 3, as one light with at most `max_current` mA in each."""
        from .lm3633_backlight import LM3633Backlight

        settings["pwm"] = pwm
        return self._claim(LM3633Backlight, strings, max_current, mapping, settings)

    def indicator(
        self, *leds: int, max_current: float = 5, mapping: str = "exponential", **settings: "Any"
    ) -> "LM3633Indicator":
        """Return LEDs, of 1 to 6, as one light with at most `max_current` mA in each."""
        from .lm3633_indicator import LM3633Indicator

        return self._claim(LM3633Indicator, leds, max_current, mapping, settings)

    def _steady_banks(self) -> int:
        return self._wanted[_BANK_ENABLE] & ~self._wanted[_PATTERN_ENABLE]

    def _update(self, register: int, old: int, new: int) -> None:
        if register == _PWM and (old ^ new) & 0x0C and (old | new) & 0x03:
            self._dirty[_PWM] |= 0x03  # polarity and zero detect change with PWM off
            self._write(_PWM, old & 0x0C)
            self._write(_PWM, new & 0x0C)
        super()._update(register, old, new)
