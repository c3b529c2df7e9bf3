"""LM3633: three backlight strings and six indicators with pattern engines."""

from micropython import const

from .chip import Chip
from .core.fields import FLAG, Field, Scale
from .core.picture import Picture, row

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .chip import I2C, Pin
    from .core import keywords
    from .lm3633_backlight import LM3633Backlight
    from .lm3633_indicator import LM3633Indicator
    from .rgb import RGB

# The datasheet's Table 2
_SOFTWARE_RESET = const(0x01)
_HVLED_BANKS = const(0x10)
_LVLED_BANKS = const(0x11)
_RAMPS = const(0x12)
_BRIGHTNESS_CONFIG = const(0x1F)
_FULL_SCALE_A = const(0x20)
_FULL_SCALE_C = const(0x22)
_HVLED_FEEDBACK = const(0x28)
_LVLED_FEEDBACK = const(0x29)
_CHARGE_PUMP = const(0x2A)
_BANK_ENABLE = const(0x2B)
_PATTERN_ENABLE = const(0x2C)
_BOOST = const(0x2D)
_AUTO_FREQUENCY = const(0x2E)
_PWM = const(0x2F)
_BRIGHTNESS = const(0x40)
_PATTERN_C = const(0x50)
_PATTERN_H = const(0xA0)

_PUMP_MODES = ("auto", "off", "auto", "off", "1x", "off", "2x", "off")  # gain, then disable


class _Picture(Picture):
    NAME = "LM3633"
    # fmt: off
    TABLE = b"".join([
        #   first register      count reset sure  start current
        row(_BOOST,             1,    0x00, 0x1F, 0x00),
        row(_AUTO_FREQUENCY,    1,    0xCF, 0xFF, 0xCF),
        row(_FULL_SCALE_A,      2,    0x13, 0x1F, 0x12, 0x1F),  # 19.4 mA
        row(_FULL_SCALE_C,      6,    0x13, 0x1F, 0x00, 0x1F),  # 5 mA
        row(_HVLED_BANKS,       1,    0x06, 0x07, 0x06),
        row(_LVLED_BANKS,       1,    0x36, 0x36, 0x36),
        row(_BRIGHTNESS_CONFIG, 1,    0x00, 0x0F, 0x00),
        row(_HVLED_FEEDBACK,    1,    0x07, 0x07, 0x00),  # none until an output is in use
        row(_LVLED_FEEDBACK,    1,    0x3F, 0x3F, 0x00),
        row(_CHARGE_PUMP,       1,    0x00, 0x07, 0x00),
        row(_PWM,               1,    0x04, 0x07, 0x0C),  # bit 3 resets to 0 or to 1
        row(_RAMPS,             12,   0x00, 0xFF, 0x00),
    ] + [
        row(engine,             4,    0x00, 0xFF, 0x00)
        for engine in range(_PATTERN_C, _PATTERN_H + 1, 0x10)
    ] + [
        row(_BRIGHTNESS,        10,   0x00, 0x00, 0x00, 0xFF),
        row(_PATTERN_ENABLE,    1,    0x00, 0xFC, 0x00),
        row(_BANK_ENABLE,       1,    0x00, 0xFF, 0x00),
    ])
    # fmt: on
    ENABLE = _BANK_ENABLE
    BANKS = 0xFF
    RESET = (_SOFTWARE_RESET, 0x01)
    WAIT = 0.002
    BLIND = (0x40, 0x41, 0x42, 0x43)  # an LSB takes effect only when its MSB is written

    def steady_banks(self) -> int:
        return self.wanted[_BANK_ENABLE] & ~self.wanted[_PATTERN_ENABLE]

    def update(self, register: int, old: int, new: int) -> None:
        if register == _CHARGE_PUMP and (old ^ new) & 0x06:  # the gain changes with the pump off
            self.write(register, old | 1)
            self.write(register, new | 1)
        elif register == _PWM and (old ^ new) & 0x0C and (old | new) & 0x03:
            self.doubt(_PWM, 0x03)  # polarity and zero detect change with PWM off
            self.write(_PWM, old & 0x0C)
            self.write(_PWM, new & 0x0C)
        self.write(register, new)


class LM3633(Chip):
    """An LM3633 at address 0x36."""

    _ADDRESSES = (0x36,)
    _PICTURE = _Picture
    _bit = 0x03  # the boost and the PWM pin serve both backlights

    ovp: "Field[float]" = Field("ovp", _BOOST, 0x06, (16, 24, 32, 40), static=True)
    """The boost's over-voltage limit in V. The output capacitor must be rated for it."""
    frequency: "Field[float]" = Field("frequency", _BOOST, 0x01, (500_000, 1_000_000), static=True)
    """The boost's switching frequency in Hz."""
    auto_frequency: "Field[bool]" = Field("auto_frequency", _BOOST, 0x08, FLAG, static=True)
    """Whether the boost runs at 1 MHz above `auto_frequency_threshold`, and 500 kHz below."""
    auto_frequency_threshold: "Field[int]" = Field(
        "auto_frequency_threshold", _AUTO_FREQUENCY, 0xFF, Scale("", 0, 1, 255), static=True
    )
    """0 to 255, compared with a backlight's `level // 8`."""
    auto_headroom: "Field[bool]" = Field("auto_headroom", _BOOST, 0x10, FLAG, static=True)
    """Whether the boost adapts the sinks' headroom voltage."""
    pwm_polarity: "Field[keywords.Polarity]" = Field(
        "pwm_polarity", _PWM, 0x04, ("low", "high"), static=True
    )
    """The PWM pin's active level."""
    pwm_zero_detect: "Field[bool]" = Field("pwm_zero_detect", _PWM, 0x08, FLAG, static=True)
    """Whether PWM pulses shorter than 0.75 µs count as none."""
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
            **settings: Unpack[keywords.LM3633Settings],
        ) -> None: ...

    @property
    def revision(self) -> int:
        """The silicon revision. Read-only."""
        return self._picture.read(0x00) & 0x0F

    def backlight(
        self, *strings: int, **settings: "Unpack[keywords.LM3633BacklightSettings]"
    ) -> "LM3633Backlight":
        """Return strings, of 1 to 3, as one light. `max_current` is 20 mA unless given."""
        from .lm3633_backlight import LM3633Backlight

        return self._claim(LM3633Backlight, strings, settings)

    def indicator(
        self, *leds: int, **settings: "Unpack[keywords.BankSettings]"
    ) -> "LM3633Indicator":
        """Return LEDs, of 1 to 6, as one light. `max_current` is 5 mA unless given."""
        from .lm3633_indicator import LM3633Indicator

        return self._claim(LM3633Indicator, leds, settings)

    def rgb(
        self, red: int, green: int, blue: int, **settings: "Unpack[keywords.BankSettings]"
    ) -> "RGB":
        """Return three indicators as one colour LED. Takes `indicator`'s keywords."""
        from .rgb import RGB

        return RGB(self, (red, green, blue), settings)

    def self_test(self) -> "dict[str, str]":
        """Test each output. Return `"ok"`, `"open"`, `"short"` or `"untested"` by pin name."""
        from .selftest.lm3633 import run

        return run(self._picture)
