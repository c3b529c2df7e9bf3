"""LM3639A: a two-string backlight and a camera flash of 2 x 750 mA."""

from micropython import const

from .fields import FLAG, Field, Scale
from .flash_chip import FlashChip
from .light import Light
from .loader import Borrowed

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .lm3639a_flash import LM3639AFlash

_CONFIG_1 = const(0x02)
_LINEAR = const(0x10)
_CONFIG_2 = const(0x03)
_STATIC = const(True)  # both configuration registers lock while the backlight is on

_SWEEP = Scale("s", 0, 0.004064, 7, "ramp")  # 127 steps, in ticks of 32 µs


class LM3639ABacklight(Light):
    """String 1, or both, with 7-bit brightness."""

    _PIN = "BLED"
    _BITS = b"\x01"
    _ROUTES = bytes(8)  # both strings are fixed to the one bank
    _CURVE = "exponential44"
    _FULL = _top = 127

    _sinks = Field("strings", 0x0A, 0x18, ((), (2,), (1,), (1, 2)), _STATIC)
    _mapping = Field("mapping", _CONFIG_1, _LINEAR, ("exponential", "linear"), _STATIC)
    max_current = Field("max_current", _CONFIG_1, 0x07, Scale("mA", 5, 3.5, 7), _STATIC)
    """Full-scale mA, 5 to 29.5, rounded down."""
    ramp_up_time = Field("ramp_up_time", _CONFIG_2, 0x07, _SWEEP, _STATIC)
    """Seconds from level 0 to 127, up to 33.29. A smaller change takes its share."""
    ramp_down_time = Field("ramp_down_time", _CONFIG_2, 0x38, _SWEEP, _STATIC)
    """Seconds from level 127 to 0, up to 33.29. A smaller change takes its share."""
    pwm = Field("pwm", 0x09, 0x40, FLAG)
    """Whether the PWM pin scales the current."""

    @property
    def _register(self) -> int:
        return 0x05 if self._chip._wanted[_CONFIG_1] & _LINEAR else 0x04


class LM3639A(FlashChip):
    """An LM3639A at address 0x39."""

    _ADDRESSES = (0x39,)
    # Where no bits are marked as sure, the reset value is unknown and the third byte is our own.
    _REGISTERS = (
        b"\x02\x01\x34\x7f"  # OVP, mapping, PWM polarity, full-scale current
        b"\x03\x01\x00\x40"  # frequency and ramps
        b"\x04\x02\x01\x00"  # brightness, where 0 should not be used
        b"\x06\x01\x00\x00"  # torch and flash currents
        b"\x07\x01\x4f\xff"  # flash configuration
        b"\x08\x01\x00\x00"  # input voltage monitor
        b"\x09\x01\x28\x00"  # I/O control: STROBE and TX active high, as they have pull-downs
        b"\x0a\x01\x00\x01"  # enables
    )
    _START = b"\x07\x01\x40"  # the shortest flash
    _BLIND = b"\x04\x05"  # how the two track each other is not known
    _FLAGS = b"\x0b"
    _FAULTS = (
        "thermal_shutdown backlight_short flash_led_short tx_interrupt "
        "low_input_voltage flash_output_short flash_ovp backlight_ovp"
    )
    _WAIT = 0.01

    ovp = Field("ovp", _CONFIG_1, 0x60, (16, 24, 32, 40), _STATIC)
    """The backlight boost's over-voltage limit in V."""
    frequency = Field("frequency", _CONFIG_2, 0x40, (500_000, 1_000_000), _STATIC)
    """The backlight boost's switching frequency in Hz."""
    pwm_polarity = Field("pwm_polarity", _CONFIG_1, 0x08, ("high", "low"), _STATIC)
    """The PWM pin's active level."""

    @property
    def revision(self) -> int:
        """The device ID register: 0x11 in the datasheet. Read-only."""
        return self._read(0x00)

    def backlight(
        self,
        *strings: int,
        max_current: float = 20,
        mapping: str = "exponential",
        pwm: bool = False,
        **settings: "Any",
    ) -> LM3639ABacklight:
        """Return string 1, or 1 and 2, as a light with at most `max_current` mA in each."""
        settings["pwm"] = pwm
        return self._claim(LM3639ABacklight, strings, max_current, mapping, settings)

    def flash(self, *leds: int, max_current: float, **settings: "Any") -> "LM3639AFlash":
        """Return flash LED 1, or 1 and 2, limited to `max_current` mA in each."""
        from .flash import claim
        from .lm3639a_flash import LM3639AFlash

        return claim(self, LM3639AFlash, leds, max_current, settings)

    def self_test(self) -> "dict[str, str]":
        """Run the backlight's factory test. Return `"ok"`, `"open"` or `"short"` by pin name."""
        with Borrowed():
            from .selftest_lm3639a import run

            return run(self)

    def _update(self, register: int, old: int, new: int) -> None:
        unused = 0x04 if self._wanted[_CONFIG_1] & _LINEAR else 0x05
        if register != unused:
            super()._update(register, old, new)
