"""LM3533: two backlight strings, five indicators with pattern engines, and a light sensor."""

from micropython import const

from .fields import Field
from .indicator import PUMP_MODES, IndicatorChip

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .lm3533_backlight import LM3533Backlight
    from .lm3533_indicator import LM3533Indicator
    from .sensor import LightSensor

_BANK_ENABLE = const(0x27)
_PATTERN_ENABLE = const(0x28)
_BOOST = const(0x2C)
_ALS_CONFIG = const(0x31)
_ZONE = const(0x34)


class LM3533(IndicatorChip):
    """An LM3533 at address 0x36, or an LM3533-40A at 0x38."""

    _ADDRESSES = (0x36, 0x38)
    # Where no bits are marked as sure, the reset value is unknown and the third byte is our own.
    _REGISTERS = (
        b"\x2c\x01\x08\x06"  # OVP, frequency, PWM polarity
        b"\x1f\x05\x13\x1f"  # full-scale currents A to E
        b"\x24\x01\x13\x00"  # full-scale current F
        b"\x10\x01\x92\xff"  # output configuration 1
        b"\x11\x01\x0f\x0f"  # output configuration 2
        b"\x12\x02\x00\x3f"  # ramps
        b"\x14\x06\x38\x3f"  # PWM
        b"\x25\x01\x7f\x7f"  # anode connect
        b"\x26\x01\x00\x00"  # charge pump
        b"\x29\x02\xff\x00\x2b\x01\x0f\x00"  # pattern scalers
        b"\x50\x08\xff\x00"  # zone boundaries
        b"\x60\x0f\x00\x00"  # zone targets
        b"\x30\x01\x00\x00"  # sensor resistor
        b"\x32\x03\x00\x00"  # algorithms, down delay, interrupt
        b"\x31\x01\x00\x00"  # sensor configuration and enable
        b"\x40\x06\x00\x00"  # brightness
        b"\x1a\x05\x00\x07"  # brightness sources and mappings
        b"\x70\x06\x00\x00\x80\x06\x00\x00\x90\x06\x00\x00\xa0\x06\x00\x00"  # patterns C to F
        b"\x28\x01\x00\x00"  # pattern enables
        b"\x27\x01\x00\x3f"  # bank enables
    )
    _START = (
        b"\x1f\x06\x00"  # 5 mA, in case a bank is still fading out
        b"\x14\x06\x00"  # no PWM in any zone
        b"\x25\x01\x00"  # no feedback until an output is claimed
    )
    _BLIND = _FLAGS = b"\x34"  # reading it would release INT
    _ENABLE = _BANK_ENABLE
    _BANKS = 0x3F
    _PUMP = 0x26
    # There is no software reset: go dark at once, and restore() rewrites the rest.
    _RESET = b"\x12\x00\x27\x00\xb2\x00"
    _WAIT = 0.003
    _TEST = (
        b"\xb2"  # fault detection enable
        b"\xb0\xb1\x00"  # HVLED open flags, short flags, lowest bit
        b"\xb0\xb1\x02"  # LVLED
    )

    ovp = Field("ovp", _BOOST, 0x06, (16, 24, 32, 40))
    """The boost's over-voltage limit in V. The output capacitor must be rated for it."""
    frequency = Field("frequency", _BOOST, 0x01, (500_000, 1_000_000))
    """The boost's switching frequency in Hz."""
    pwm_polarity = Field("pwm_polarity", _BOOST, 0x08, ("low", "high"))
    """The PWM pin's active level."""
    charge_pump = Field("charge_pump", 0x26, 0x07, PUMP_MODES)
    """The indicators' supply: `"auto"`, `"1x"`, `"2x"` or `"off"`."""

    def backlight(
        self,
        *strings: int,
        max_current: float = 20,
        mapping: str = "exponential",
        pwm: bool = False,
        **settings: "Any",
    ) -> "LM3533Backlight":
        """Return strings, of 1 and 2, as one light with at most `max_current` mA in each."""
        from .lm3533_backlight import LM3533Backlight

        settings["pwm"] = pwm
        return self._claim(LM3533Backlight, strings, max_current, mapping, settings)

    def indicator(
        self, *leds: int, max_current: float = 5, mapping: str = "exponential", **settings: "Any"
    ) -> "LM3533Indicator":
        """Return LEDs, of 1 to 5, as one light with at most `max_current` mA in each."""
        from .lm3533_indicator import LM3533Indicator

        return self._claim(LM3533Indicator, leds, max_current, mapping, settings)

    def light_sensor(
        self, resistance: "float | None" = None, average_time: float = 0.57, **settings: "Any"
    ) -> "LightSensor":
        """Turn the sensor input on, with a load in ohms (or none) and a period in seconds."""
        from .sensor import claim

        settings.update(resistance=resistance, average_time=average_time)
        return claim(self, settings)

    def _steady_banks(self) -> int:
        wanted = self._wanted
        driven = wanted[0x1A] & 0x01 | wanted[0x1A] >> 1 & 0x02  # by the sensor or a pattern
        for bank in range(4):
            if wanted[0x1B + bank] & 0x02 or wanted[_PATTERN_ENABLE] >> 2 * bank & 1:
                driven |= 4 << bank
        return wanted[_BANK_ENABLE] & ~driven

    def _update(self, register: int, old: int, new: int) -> None:
        if register == _ALS_CONFIG:  # sources disagree about bit 2, so it stays as it is
            new = new & ~0x04 | old & 0x04
        elif register == _ZONE:  # unknown after attaching; then the interrupt is put back on
            new &= 0x01
        if new != old:
            super()._update(register, old, new)
