"""LM3533: two backlight strings, five indicators with pattern engines, and a light sensor."""

from micropython import const

from .chip import Chip
from .core.fields import Field
from .core.picture import Picture, row

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from types import EllipsisType

    from typing_extensions import Unpack

    from .chip import I2C, Pin
    from .core import keywords
    from .lm3533_backlight import LM3533Backlight
    from .lm3533_indicator import LM3533Indicator
    from .rgb import RGB
    from .sensor import LightSensor

_OUTPUTS_1 = const(0x10)
_OUTPUTS_2 = const(0x11)
_ON_OFF_RAMPS = const(0x12)
_PWM = const(0x14)
_AB_CONFIG = const(0x1A)
_C_CONFIG = const(0x1B)
_FULL_SCALE_A = const(0x1F)
_FULL_SCALE_C = const(0x21)
_FULL_SCALE_F = const(0x24)
_ANODE_CONNECT = const(0x25)
_CHARGE_PUMP = const(0x26)
_BANK_ENABLE = const(0x27)
_PATTERN_ENABLE = const(0x28)
_SCALERS = const(0x29)
_ZONE_0_SCALER = const(0x2B)
_BOOST = const(0x2C)
_ALS_RESISTOR = const(0x30)
_ALS_CONFIG = const(0x31)
_ALS_ALGORITHMS = const(0x32)
_ZONE = const(0x34)
_BRIGHTNESS = const(0x40)
_BOUNDARIES = const(0x50)
_TARGETS = const(0x60)
_PATTERN_C = const(0x70)
_PATTERN_F = const(0xA0)
_FAULT_ENABLE = const(0xB2)

_PUMP_MODES = ("auto", "off", "auto", "off", "1x", "off", "2x", "off")  # gain, then disable


class _Picture(Picture):
    NAME = "LM3533"
    # Where no bits are sure, the reset value is unknown.
    # fmt: off
    TABLE = b"".join([
        #   first register   count reset sure  start current
        row(_BOOST,          1,    0x08, 0x06, 0x08),
        row(_FULL_SCALE_A,   2,    0x13, 0x1F, 0x12, 0x1F),  # 19.4 mA
        row(_FULL_SCALE_C,   3,    0x13, 0x1F, 0x00, 0x1F),  # 5 mA
        row(_FULL_SCALE_F,   1,    0x13, 0x00, 0x00, 0x1F),
        row(_OUTPUTS_1,      1,    0x92, 0xFF, 0x92),
        row(_OUTPUTS_2,      1,    0x0F, 0x0F, 0x0F),
        row(_ON_OFF_RAMPS,   2,    0x00, 0x3F, 0x00),  # and the run-time ramps
        row(_PWM,            6,    0x38, 0x3F, 0x00),
        row(_ANODE_CONNECT,  1,    0x7F, 0x7F, 0x00),  # none until an output is in use
        row(_CHARGE_PUMP,    1,    0x00, 0x00, 0x00),
        row(_SCALERS,        2,    0x00, 0x00, 0xFF),
        row(_ZONE_0_SCALER,  1,    0x00, 0x00, 0x0F),
        row(_BOUNDARIES,     8,    0x00, 0x00, 0xFF),
        row(_TARGETS,        15,   0x00, 0x00, 0x00),
        row(_ALS_RESISTOR,   1,    0x00, 0x00, 0x00),
        row(_ALS_ALGORITHMS, 3,    0x00, 0x00, 0x00),  # and down delay, and interrupt
        row(_ALS_CONFIG,     1,    0x00, 0x00, 0x00),
    ] + [
        row(engine,          6,    0x00, 0x00, 0x00)
        for engine in range(_PATTERN_C, _PATTERN_F + 1, 0x10)
    ] + [
        row(_BRIGHTNESS,     6,    0x00, 0x00, 0x00, 0xFF),
        row(_AB_CONFIG,      5,    0x00, 0x07, 0x00),  # sources and mappings, A to F
        row(_PATTERN_ENABLE, 1,    0x00, 0x00, 0x00),
        row(_BANK_ENABLE,    1,    0x00, 0x3F, 0x00),
    ])
    # fmt: on
    ENABLE = _BANK_ENABLE
    BANKS = 0x3F
    RESET = (_FAULT_ENABLE, 0x00)  # there is no software reset: a commit rewrites the rest
    WAIT = 0.003
    BLIND = (_ZONE,)  # reading it would release INT

    def steady_banks(self) -> int:
        wanted = self.wanted
        driven = wanted[_AB_CONFIG] & 0x01 | wanted[_AB_CONFIG] >> 1 & 0x02  # by the sensor
        for bank in range(4):
            if wanted[_C_CONFIG + bank] & 0x02 or wanted[_PATTERN_ENABLE] >> 2 * bank & 1:
                driven |= 4 << bank
        return wanted[_BANK_ENABLE] & ~driven

    def update(self, register: int, old: int, new: int) -> None:
        if register == _CHARGE_PUMP and (old ^ new) & 0x06:  # the gain changes with the pump off
            self.write(register, old | 1)
            self.write(register, new | 1)
        elif register == _ALS_CONFIG:  # sources disagree about bit 2, so it stays as it is
            new = new & ~0x04 | old & 0x04
        if new != old and not (register == _ZONE and new > 1):  # unknown after attaching
            self.write(register, new)

    def wipe(self, gently: bool = False) -> None:
        try:
            self.write(_ON_OFF_RAMPS, 0)
        finally:
            self.write(_BANK_ENABLE, 0)
        self.change(_ALS_CONFIG, 0x01, 0)
        self.write(_ZONE, 0)
        self.read(_ZONE)  # releases INT
        super().wipe()


class LM3533(Chip):
    """An LM3533 at address 0x36, or an LM3533-40A at 0x38."""

    _ADDRESSES = (0x36, 0x38)
    _PICTURE = _Picture

    ovp: "Field[float]" = Field("ovp", _BOOST, 0x06, (16, 24, 32, 40))
    """The boost's over-voltage limit in V. The output capacitor must be rated for it."""
    frequency: "Field[float]" = Field("frequency", _BOOST, 0x01, (500_000, 1_000_000))
    """The boost's switching frequency in Hz."""
    pwm_polarity: "Field[keywords.Polarity]" = Field("pwm_polarity", _BOOST, 0x08, ("low", "high"))
    """The PWM pin's active level."""
    charge_pump: "Field[keywords.PumpMode]" = Field("charge_pump", _CHARGE_PUMP, 0x07, _PUMP_MODES)
    """The indicators' supply: `"auto"`, `"1x"`, `"2x"` or `"off"`."""

    if TYPE_CHECKING:

        def __init__(
            self,
            i2c: I2C,
            address: int | None = None,
            *,
            enable: Pin | None = None,
            reset: bool = True,
            **settings: Unpack[keywords.LM3533Settings],
        ) -> None: ...

    def backlight(
        self, *strings: int, **settings: "Unpack[keywords.LM3533BacklightSettings]"
    ) -> "LM3533Backlight":
        """Return strings, of 1 and 2, as one light. `max_current` is 20 mA unless given."""
        from .lm3533_backlight import LM3533Backlight

        return self._claim(LM3533Backlight, strings, settings)

    def indicator(
        self, *leds: int, **settings: "Unpack[keywords.LM3533IndicatorSettings]"
    ) -> "LM3533Indicator":
        """Return LEDs, of 1 to 5, as one light. `max_current` is 5 mA unless given."""
        from .lm3533_indicator import LM3533Indicator

        return self._claim(LM3533Indicator, leds, settings)

    def rgb(
        self,
        red: int,
        green: int,
        blue: int,
        **settings: "Unpack[keywords.LM3533IndicatorSettings]",
    ) -> "RGB":
        """Return three indicators as one colour LED. Takes `indicator`'s keywords."""
        from .rgb import RGB

        return RGB(self, (red, green, blue), settings)

    def light_sensor(
        self,
        resistance: "float | EllipsisType | None" = ...,
        average_time: "float | EllipsisType" = ...,
        **settings: "Unpack[keywords.SensorSettings]",
    ) -> "LightSensor":
        """Turn the sensor input on. By default its load in ohms is None and its period 0.57 s."""
        from .sensor import claim

        return claim(self._picture, resistance, average_time, settings)

    def self_test(self) -> "dict[str, str]":
        """Test each output. Return `"ok"`, `"open"`, `"short"` or `"untested"` by pin name."""
        from .selftest.lm3533 import run

        return run(self._picture)
