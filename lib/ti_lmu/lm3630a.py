"""LM3630A: two backlight strings on one or two banks."""

import time

from micropython import const

from .chip import Chip
from .fields import FLAG, Field, Scale
from .light import Light
from .loader import Borrowed

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

_CONTROL = const(0x00)
_CONFIG = const(0x01)
_BOOST = const(0x02)
_BRIGHTNESS_A = const(0x03)
_BRIGHTNESS_B = const(0x04)
_CURRENT_A = const(0x05)
_SLEEP = const(0x80)
_SLEEP_STATUS = const(0x40)
_BANK_ENABLES = const(0x06)
_STATIC = const(True)

_RAMP = Scale("s", 0, 0.0005, 7, "lm3630a_ramp")


class LM3630ABacklight(Light):
    """String 1, or both, on bank A; or string 2 on bank B."""

    _PIN = "LED"
    _BITS = b"\x04\x02"
    _LEVELS = b"\x03\x04"
    _ROUTES = (
        b"\x00\x00\x00\x00"  # LED1: A
        b"\x00\x01\x01\x00"  # LED2: B or A
    )
    _FEEDBACK = b"\x01\x08"
    _CURVE = "exponential44"
    _DIMMEST = 4  # the datasheet leaves codes 1 to 3 unspecified

    _mapping = Field("mapping", _CONTROL, b"\x10\x08", ("exponential", "linear"), _STATIC)
    max_current = Field("max_current", b"\x05\x06", 0x1F, Scale("mA", 5, 0.75, 31))
    """Full-scale mA, 5 to 28.25, rounded down."""
    startup_time = Field("startup_time", 0x07, 0x38, Scale("s", 0, 0.0005, 7, "lm3630a_startup"))
    """Seconds from dark to a level, up to 16.73. Both lights share it."""
    shutdown_time = Field("shutdown_time", 0x07, 0x07, _RAMP)
    """Seconds from a level to dark, up to 16.73. Both lights share it."""
    ramp_up_time = Field("ramp_up_time", 0x08, 0x38, _RAMP)
    """Seconds to a higher level, up to 16.73. Both lights share it."""
    ramp_down_time = Field("ramp_down_time", 0x08, 0x07, _RAMP)
    """Seconds to a lower level, up to 16.73. Both lights share it."""
    pwm = Field("pwm", _CONFIG, b"\x01\x02", FLAG)
    """Whether the PWM pin scales the current. It can flicker at low levels."""

    def _get_level(self, read: "Any") -> int:
        return 0 if read(_CONTROL) & _SLEEP else super()._get_level(read)

    def _stage_level(self, level: int) -> None:
        chip = self._chip
        if level:
            if chip._held and not chip._wanted[self._register]:
                chip._restart |= self._bit  # so that it starts with the others in together()
            chip._stage(_CONTROL, _SLEEP | self._bit, self._bit)
        self._stage_code(level)  # code 0, not a cleared enable bit, runs the shutdown ramp


class LM3630A(Chip):
    """An LM3630A at address 0x36, or at 0x38 with SEL high."""

    _ADDRESSES = (0x36, 0x38)
    _REGISTERS = (
        b"\x02\x01\x38\x7f"  # boost control
        b"\x50\x01\x00\x03"  # PWM filter strength
        b"\x01\x01\x18\x1f"  # feedback and PWM
        b"\x05\x02\x1f\x1f"  # full-scale currents
        b"\x07\x02\x00\x3f"  # ramps
        b"\x0a\x01\x00\x87"  # interrupt enable
        b"\x03\x02\x00\x00"  # brightness
        b"\x00\x01\x80\x9f"  # sleep, mappings, enables
    )
    _START = (
        b"\x50\x01\x03"  # the filter strength that section 7.4.2.3 requires
        b"\x01\x01\x00"  # no feedback until a string is claimed
        b"\x0a\x01\x87"  # a fault sets its flag only if its interrupt is enabled
    )
    _BLIND = b"\x03\x04"  # brightness must be rewritten after every wake
    _FLAGS = b"\x09"
    _FAULTS = "thermal_shutdown backlight_ovp backlight_ocp"
    _ENABLE = _CONTROL
    _BANKS = _BANK_ENABLES
    _RESET = b"\x0f\x01"
    _WAIT = 0.002

    ovp = Field("ovp", _BOOST, 0x60, (16, 24, 32, 40))
    """The boost's over-voltage limit in V. The output capacitor must be rated for it."""
    current_limit = Field("current_limit", _BOOST, 0x18, (600, 800, 1000, 1200))
    """The boost switch's current limit in mA."""
    slow_start = Field("slow_start", _BOOST, 0x04, FLAG)
    """Whether the boost's output rises slowly."""
    frequency = Field("frequency", _BOOST, 0x03, (500_000, 1_000_000, 560_000, 1_120_000))
    """The boost's switching frequency in Hz."""
    pwm_polarity = Field("pwm_polarity", _CONFIG, 0x04, ("high", "low"))
    """The PWM pin's active level."""
    pwm_filter = Field("pwm_filter", 0x50, 0x03, (1, 2, 4, 8))
    """Sample periods between changes of the PWM sampler's output. The datasheet wants 8."""
    pwm_hysteresis = Field("pwm_hysteresis", _CURRENT_A, 0x80, (3, 2))
    """Codes by which the duty cycle must change before the sampler follows."""
    pwm_lower_bound = Field("pwm_lower_bound", _CURRENT_A, 0x40, (True, False))
    """Whether the sampler raises codes 2 to 5 to 6, and takes 1 as off."""
    asleep = Field("asleep", _CONTROL, _SLEEP, FLAG)
    """Whether the chip sleeps. It is dark then, and the lights keep their levels for later."""

    @property
    def interrupts(self) -> "Iterable[str]":
        """The names of the faults that pull INTN low and reach `faults()`. At first, all."""
        from .faults import enabled_interrupts

        return enabled_interrupts(self)

    @interrupts.setter
    def interrupts(self, names: "Iterable[str]") -> None:
        from .faults import enable_interrupts

        enable_interrupts(self, names)

    @property
    def pwm_duty(self) -> float:
        """The duty cycle that the PWM sampler sees, 0.0 to 1.0. Read-only."""
        return 1.0 if self._read(0x13) & 0x01 else self._read(0x12) / 256

    @property
    def revision(self) -> int:
        """The silicon revision. Read-only."""
        return self._read(0x1F)

    def backlight(
        self,
        *strings: int,
        max_current: float = 20,
        mapping: str = "exponential",
        pwm: bool = False,
        **settings: "Any",
    ) -> LM3630ABacklight:
        """Return strings, of 1 and 2, as one light with at most `max_current` mA in each."""
        settings["pwm"] = pwm
        return self._claim(LM3630ABacklight, strings, max_current, mapping, settings)

    def sleep(self) -> None:
        """Go dark and save power. `wake()`, or any level above 0, brings the lights back."""
        self.asleep = True

    def wake(self) -> None:
        """Leave sleep."""
        self.asleep = False

    def self_test(self) -> "dict[str, str]":
        """Run the factory tests, and return `"ok"`, `"open"` or `"short"` by pin name."""
        with Borrowed():
            from .selftest_lm3630a import run

            return run(self)

    def _steady_banks(self) -> int:
        wanted = self._wanted
        lit = (0x04 if wanted[_BRIGHTNESS_A] else 0) | (0x02 if wanted[_BRIGHTNESS_B] else 0)
        return 0 if wanted[_CONTROL] & _SLEEP else wanted[_CONTROL] & lit

    def _flush(self) -> None:
        if self._dirty[_CONTROL] & ~self._wanted[_CONTROL] & _SLEEP:
            self._rouse()
        super()._flush()

    def _rouse(self) -> None:
        """Wake the chip with its banks off, since their brightness may be out of date."""
        control = self._read(_CONTROL)
        if control & (_SLEEP | _SLEEP_STATUS):
            self._stage(_CONTROL, _SLEEP | _BANK_ENABLES, self._wanted[_CONTROL])
            self._dirty[_BRIGHTNESS_A] = self._dirty[_BRIGHTNESS_B] = 0xFF
            self._write(_CONTROL, control & ~(_SLEEP | _SLEEP_STATUS | _BANK_ENABLES))
            time.sleep(0.002)

    def _update(self, register: int, old: int, new: int) -> None:
        if register == _CONTROL:
            if (old ^ new) & ~_SLEEP_STATUS:
                self._write(_CONTROL, new & ~_SLEEP_STATUS)
        elif register not in self._BLIND or not self._wanted[_CONTROL] & _SLEEP:
            self._write(register, new)

    def _collect_flags(self) -> None:
        wake = self._wanted[_CONTROL] & _SLEEP and not self._held
        if wake:  # asleep, a read does not clear the flags
            self._rouse()
        self._flags |= self._read(0x09)
        if wake:
            self._commit()

    def _wind_down(self) -> None:
        """Let the lights fade out, since a reset would cut the shutdown ramp short."""
        from .settings import decode

        self._stage(_BRIGHTNESS_A, 0xFF, 0)
        self._stage(_BRIGHTNESS_B, 0xFF, 0)
        self._commit(False)
        time.sleep(decode(LM3630ABacklight.shutdown_time, self))
