"""LM3630A: two backlight strings on one or two banks."""

import time

from micropython import const

from . import core
from .chip import Chip
from .core.fields import FLAG, Field, Scale
from .core.picture import Picture, row
from .light import Light

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable

    from typing_extensions import Unpack

    from .chip import I2C, Pin
    from .core import keywords
    from .core.fields import Part, Read

    IntField = Field[int]
    FlagField = Field[bool]
else:
    IntField = FlagField = Field

# The datasheet's section 7.6.1
_CONTROL = const(0x00)
_CONFIG = const(0x01)
_BOOST = const(0x02)
_BRIGHTNESS_A = const(0x03)
_BRIGHTNESS_B = const(0x04)
_CURRENT_A = const(0x05)
_CURRENT_B = const(0x06)
_ON_OFF_RAMP = const(0x07)
_RUN_RAMP = const(0x08)
_INTERRUPT_ENABLE = const(0x0A)
_SOFTWARE_RESET = const(0x0F)
_PWM_OUT_LOW = const(0x12)
_PWM_OUT_HIGH = const(0x13)
_REVISION = const(0x1F)
_FILTER = const(0x50)
# Bits of _CONTROL
_SLEEP = const(0x80)
_SLEEP_STATUS = const(0x40)
_BANK_A = const(0x04)
_BANK_B = const(0x02)
_LED2_ON_A = const(0x01)
_SHUTDOWN_UNIT = 0.131  # seconds: from code 1 on, the ramp takes at most this times 2**code

_RAMP = Scale("s", 0, 0.0005, 7, "lm3630a_ramp")


class _Picture(Picture):
    NAME = "LM3630A"
    # fmt: off
    TABLE = b"".join([
        #   first register     count reset sure  start current
        row(_BOOST,            1,    0x38, 0x7F, 0x38),
        row(_FILTER,           1,    0x00, 0x03, 0x03),  # as section 7.4.2.3 requires
        row(_CURRENT_A,        2,    0x1F, 0x1F, 0x14, 0x1F),  # 20 mA
        row(_CONFIG,           1,    0x18, 0x1F, 0x00),  # no feedback until a string is in use
        row(_ON_OFF_RAMP,      2,    0x00, 0x3F, 0x00),  # and the run ramp
        row(_INTERRUPT_ENABLE, 1,    0x00, 0x87, 0x87),  # else a fault sets no flag
        row(_BRIGHTNESS_A,     2,    0x00, 0x00, 0x00, 0xFF),
        row(_CONTROL,          1,    0x80, 0x9F, 0x80),
    ])
    # fmt: on
    ENABLE = _CONTROL
    BANKS = _BANK_A | _BANK_B
    RESET = (_SOFTWARE_RESET, 0x01)
    BLIND = (_BRIGHTNESS_A, _BRIGHTNESS_B)  # they must be rewritten after every wake
    WAIT = 0.002

    def steady_banks(self) -> int:
        wanted = self.wanted
        lit = (wanted[_BRIGHTNESS_A] and _BANK_A) | (wanted[_BRIGHTNESS_B] and _BANK_B)
        return 0 if wanted[_CONTROL] & _SLEEP else wanted[_CONTROL] & lit

    def flush(self) -> None:
        if self.dirty[_CONTROL] & ~self.wanted[_CONTROL] & _SLEEP:
            self.rouse()
        super().flush()

    def update(self, register: int, old: int, new: int) -> None:
        if register == _CONTROL:
            if (old ^ new) & ~_SLEEP_STATUS:
                self.write(_CONTROL, new & ~_SLEEP_STATUS)
        elif register not in self.BLIND or not self.wanted[_CONTROL] & _SLEEP:
            self.write(register, new)

    def wipe(self, gently: bool = False) -> None:
        try:  # a reset would cut the shutdown ramp short
            if gently and not self.read(_CONTROL) & (_SLEEP | _SLEEP_STATUS):
                self.write(_BRIGHTNESS_A, 0)
                self.write(_BRIGHTNESS_B, 0)
                time.sleep(_SHUTDOWN_UNIT * ((1 << (self.read(_ON_OFF_RAMP) & 0x07)) & ~1))
        finally:
            super().wipe()

    def rouse(self) -> None:
        """Wake the chip with its banks off, since their brightness may be out of date."""
        control = self.read(_CONTROL)
        if control & (_SLEEP | _SLEEP_STATUS):
            self.doubt(_CONTROL, _SLEEP | self.BANKS)
            self.doubt(_BRIGHTNESS_A)
            self.doubt(_BRIGHTNESS_B)
            self.write(_CONTROL, control & ~(_SLEEP | _SLEEP_STATUS | self.BANKS))
            time.sleep(0.002)


class _SamplerField(IntField):
    """A setting of the PWM sampler. Once the user has chosen it, `pwm = True` leaves it alone."""

    def __set__(self, part: "Part", value: int) -> None:
        part._picture.notes[self.name] = core.codec.Setting(self, part).encode(value)
        super().__set__(part, value)


class _PwmField(FlagField):
    """A bank's PWM enable, which brings the sampler settings of section 7.4.2.3 with it."""

    def __set__(self, part: "Part", value: bool) -> None:
        picture, pwm = part._picture, core.codec.Setting(self, part)
        if pwm.encode(value) > pwm.code():
            picture.stage(_FILTER, 0x03, picture.notes.get("pwm_filter", 3))
            picture.stage(_CURRENT_A, 0x80, picture.notes.get("pwm_hysteresis", 1) << 7)
        pwm.set(value)


class LM3630ABacklight(Light):
    """String 1, or both, on bank A; or string 2 on bank B."""

    max_current: "Field[float]" = Field(
        "max_current", (_CURRENT_A, _CURRENT_B), 0x1F, Scale("mA", 5, 0.75, 31)
    )
    """Full-scale mA, 5 to 28.25, rounded down."""
    startup_time: "Field[float]" = Field(
        "startup_time", _ON_OFF_RAMP, 0x38, Scale("s", 0, 0.0005, 7, "lm3630a_startup")
    )
    """Seconds from dark to a level, up to 16.73. Both lights share it."""
    shutdown_time: "Field[float]" = Field("shutdown_time", _ON_OFF_RAMP, 0x07, _RAMP)
    """Seconds from a level to dark, up to 16.73. Both lights share it."""
    ramp_up_time: "Field[float]" = Field("ramp_up_time", _RUN_RAMP, 0x38, _RAMP)
    """Seconds to a higher level, up to 16.73. Both lights share it."""
    ramp_down_time: "Field[float]" = Field("ramp_down_time", _RUN_RAMP, 0x07, _RAMP)
    """Seconds to a lower level, up to 16.73. Both lights share it."""
    pwm: "Field[bool]" = _PwmField("pwm", _CONFIG, (0x01, 0x02), FLAG)
    """Whether the PWM pin scales the current. It can flicker at low levels."""

    _PIN = "LED"
    _BITS = (_BANK_A, _BANK_B)
    _LEVELS = (_BRIGHTNESS_A, _BRIGHTNESS_B)
    _PLAIN = ((1,), (2,), (1, 2))
    _FEEDBACK = (_CONFIG, 0x08)
    _DIMMEST = 4  # the datasheet leaves codes 1 to 3 unspecified

    def _read_level(self, read: "Read") -> int:
        return 0 if read(_CONTROL) & _SLEEP else super()._read_level(read)

    def _stage_level(self, level: int) -> None:
        picture = self._picture
        if picture.loans:
            picture.loans.give_back(self._bit)
        if level:
            if picture.held and not self._read_code(picture.peek):
                picture.paused |= self._bit  # so that it starts with the others in together()
            picture.stage(_CONTROL, _SLEEP | self._bit, self._bit)
        self._stage_code(level)  # code 0, not a cleared enable bit, runs the shutdown ramp

    def _feed(self, fed: bool) -> None:
        if len(self._outputs) == 2:
            self._picture.stage(_CONTROL, _LED2_ON_A, _LED2_ON_A)
        super()._feed(fed)


class LM3630A(Chip):
    """An LM3630A at address 0x36, or at 0x38 with SEL high."""

    _ADDRESSES = (0x36, 0x38)
    _PICTURE = _Picture

    ovp: "Field[float]" = Field("ovp", _BOOST, 0x60, (16, 24, 32, 40))
    """The boost's over-voltage limit in V. The output capacitor must be rated for it."""
    current_limit: "Field[float]" = Field("current_limit", _BOOST, 0x18, (600, 800, 1000, 1200))
    """The boost switch's current limit in mA."""
    slow_start: "Field[bool]" = Field("slow_start", _BOOST, 0x04, FLAG)
    """Whether the boost's output rises slowly."""
    frequency: "Field[float]" = Field(
        "frequency", _BOOST, 0x03, (500_000, 1_000_000, 560_000, 1_120_000)
    )
    """The boost's switching frequency in Hz."""
    pwm_polarity: "Field[keywords.Polarity]" = Field("pwm_polarity", _CONFIG, 0x04, ("high", "low"))
    """The PWM pin's active level."""
    pwm_filter: "Field[int]" = _SamplerField("pwm_filter", _FILTER, 0x03, (1, 2, 4, 8))
    """Sample periods between changes of the PWM sampler's output. The datasheet wants 8."""
    pwm_hysteresis: "Field[int]" = _SamplerField("pwm_hysteresis", _CURRENT_A, 0x80, (3, 2))
    """Codes by which the duty cycle must change before the sampler follows. PWM makes it 2."""
    pwm_lower_bound: "Field[bool]" = Field("pwm_lower_bound", _CURRENT_A, 0x40, (True, False))
    """Whether the sampler raises codes 2 to 5 to 6, and takes 1 as off."""
    asleep: "Field[bool]" = Field("asleep", _CONTROL, _SLEEP, FLAG)
    """Whether the chip sleeps. It is dark then, and the lights keep their levels for later."""

    if TYPE_CHECKING:

        def __init__(
            self,
            i2c: I2C,
            address: int | None = None,
            *,
            enable: Pin | None = None,
            reset: bool = True,
            **settings: Unpack[keywords.LM3630ASettings],
        ) -> None: ...

    @property
    def interrupts(self) -> "Iterable[str]":
        """The names of the faults that pull INTN low and reach `faults()`. At first, all."""
        bits = self._picture.fetch(_INTERRUPT_ENABLE)
        return core.faults.names_in(self._picture, bits if bits & 0x80 else 0)

    @interrupts.setter
    def interrupts(self, names: "Iterable[str]") -> None:
        picture = self._picture
        bits = picture.notes["interrupts"] = core.faults.bits_for(picture, names)
        picture.stage(_INTERRUPT_ENABLE, 0xFF, bits and bits | 0x80)  # with the global enable
        picture.commit()

    @property
    def pwm_duty(self) -> float:
        """The duty cycle that the PWM sampler sees, 0.0 to 1.0. Read-only."""
        read = self._picture.read
        return 1.0 if read(_PWM_OUT_HIGH) & 0x01 else read(_PWM_OUT_LOW) / 256

    @property
    def revision(self) -> int:
        """The silicon revision. Read-only."""
        return self._picture.read(_REVISION)

    def backlight(
        self, *strings: int, **settings: "Unpack[keywords.LM3630ABacklightSettings]"
    ) -> LM3630ABacklight:
        """Return strings, of 1 and 2, as one light. `max_current` is 20 mA unless given."""
        return self._claim(LM3630ABacklight, strings, settings)

    def sleep(self) -> None:
        """Go dark and save power. `wake()`, or any level above 0, brings the lights back."""
        self.asleep = True

    def wake(self) -> None:
        """Leave sleep."""
        self.asleep = False

    def self_test(self) -> "dict[str, str]":
        """Test each string. Return `"ok"`, `"open"`, `"short"` or `"untested"` by pin name."""
        from .selftest.lm3630a import run

        return run(self._picture, LM3630ABacklight)
