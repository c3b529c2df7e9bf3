"""LM3632A: a two-string backlight, a 1.5 A camera flash and LCD bias rails."""

from micropython import const

from .fields import FLAG, Field, Scale
from .flash_chip import FlashChip
from .light import Light

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .bias import Bias
    from .lm3632a_flash import LM3632AFlash

_CONFIG_1 = const(0x02)
_CONFIG_2 = const(0x03)
_ENABLES = const(0x0A)
_OVP_SHUTDOWN = const(0x20)
_BIAS_CONFIG = const(0x0C)
_STATIC = const(True)

_TRANSITION = Scale("s", 0, 0.00025, 15, "lm3632a_ramp")


class LM3632ABacklight(Light):
    """String 1, or both, with 11-bit brightness."""

    _PIN = "BLED"
    _BITS = b"\x01"
    _LEVELS = b"\x05"
    _ROUTES = bytes(8)  # both strings are fixed to the one bank
    _CURVE = "exponential500"
    _FULL = 2047
    _SPAN = (0.0378055, 25)  # mA at codes 0 and 2047 of the linear mapping

    _sinks = Field("strings", _ENABLES, 0x18, ((), (1, 2), (1,), (1, 2)), _STATIC)
    _mapping = Field("mapping", _CONFIG_1, 0x10, ("exponential", "linear"), _STATIC)
    transition_time = Field("transition_time", _CONFIG_2, 0x78, _TRANSITION)
    """Seconds from one level to the next, up to 8."""
    ramp_up_time = Field("ramp_up_time", _CONFIG_2, 0x78, _TRANSITION)
    """Another name for `transition_time`."""
    ramp_down_time = Field("ramp_down_time", _CONFIG_2, 0x78, _TRANSITION)
    """Another name for `transition_time`."""
    pwm = Field("pwm", 0x09, 0x40, FLAG)
    """Whether the PWM pin scales the level."""

    @property
    def max_current(self) -> float:
        """The mA at `max_level`, up to 25, rounded down. The driver enforces it, not the chip."""
        from .curves import curve

        return curve(self)(self._top)

    @max_current.setter
    def max_current(self, limit: float) -> None:
        from .curves import cap

        cap(self, limit)

    @property
    def _top(self) -> int:
        return self._chip._claims.get("max_level", 2047)

    def _stage_level(self, level: int) -> None:
        self._stage_code(level)  # dark is code 0 as well, in both registers
        super()._stage_level(level)


class LM3632A(FlashChip):
    """An LM3632A at address 0x11."""

    _ADDRESSES = (0x11,)
    _REGISTERS = (
        b"\x02\x01\x30\xf8"  # OVP, mapping, PWM polarity
        b"\x03\x01\x0d\xff"  # frequency, transition time, PWM sampling
        b"\x04\x02\x00\x00"  # brightness, which resets to 2047
        b"\x06\x01\x3e\xff"  # torch and flash currents
        b"\x07\x01\x2f\xff"  # flash configuration
        b"\x08\x01\x03\x07"  # input voltage monitor
        b"\x09\x01\x00\x57"  # I/O control
        b"\x0e\x01\x1e\x3f"  # VPOS
        b"\x0f\x01\x1c\x3f"  # VNEG
        b"\x0d\x01\x1e\x3f"  # bias boost: after the rails, which go off if they change
        b"\x0c\x01\x18\xff"  # bias configuration
        b"\x0a\x01\x00\x38"  # enables
    )
    _START = b"\x06\x01\x00\x07\x01\x20"  # the weakest and shortest flash
    _BLIND = b"\x04\x05"  # the LSB takes effect only when the MSB is written
    _FLAGS = b"\x0b\x10"
    _FAULTS = (
        "thermal_shutdown - flash_led_short tx_interrupt "
        "low_input_voltage flash_output_short flash_ovp backlight_ovp "
        "backlight_ocp flash_ocp vneg_short vpos_short vneg_ovp bias_ovp"
    )
    _WAIT = 0.005

    ovp = Field("ovp", _CONFIG_1, 0xE0, (18, 22, 25, 29, 29, 29, 29, 29))
    """The backlight boost's over-voltage limit in V."""
    ovp_shutdown = Field("ovp_shutdown", _ENABLES, _OVP_SHUTDOWN, FLAG)
    """Whether reaching `ovp` turns the backlight off, instead of only setting a flag."""
    frequency = Field("frequency", _CONFIG_2, 0x80, (500_000, 1_000_000))
    """The backlight boost's switching frequency in Hz."""
    pwm_polarity = Field("pwm_polarity", _CONFIG_1, 0x08, ("high", "low"))
    """The PWM pin's active level."""
    pwm_sample_rate = Field("pwm_sample_rate", _CONFIG_2, 0x04, (1_000_000, 4_000_000))
    """Samples of the PWM pin per second. PWM below 400 Hz needs the lower rate."""
    pwm_hysteresis = Field("pwm_hysteresis", _CONFIG_2, 0x03, (1, 2, 4, 6))
    """Codes by which the duty cycle must turn back before the level follows."""

    @property
    def revision(self) -> int:
        """The revision register: 0x09 or 0x05. Read-only."""
        return self._read(0x01)

    def backlight(
        self,
        *strings: int,
        max_current: float = 20,
        mapping: str = "exponential",
        pwm: bool = False,
        **settings: "Any",
    ) -> LM3632ABacklight:
        """Return string 1, or 1 and 2, as a light with at most `max_current` mA in each."""
        settings["pwm"] = pwm
        return self._claim(LM3632ABacklight, strings, max_current, mapping, settings)

    def flash(self, *leds: int, max_current: float, **settings: "Any") -> "LM3632AFlash":
        """Return the flash LED, number 1, limited to `max_current` mA."""
        from .flash import claim
        from .lm3632a_flash import LM3632AFlash

        return claim(self, LM3632AFlash, leds, max_current, settings)

    def bias(
        self,
        positive: "float | None",
        negative: "float | None",
        boost: "float | None" = None,
        control: str = "i2c",
        **settings: "Any",
    ) -> "Bias":
        """Return the LCD's rails: 4 to 6 V and -6 to -4 V, or None for one that is not used.

        `boost` defaults to 0.4 V above the larger. `control` is `"i2c"`, `"pins"` or `"wake"`.
        """
        from .bias import claim

        return claim(self, positive, negative, boost, control, settings)

    def _identify(self) -> None:
        if self.revision & 0x03 != 0x01:
            raise RuntimeError("the chip at 0x11 is no LM3632A: revision 0x%02x" % self.revision)

    def _steady_banks(self) -> int:
        enables = self._wanted[_ENABLES]
        return 0 if enables & _OVP_SHUTDOWN else enables  # then the chip may have gone dark

    def _update(self, register: int, old: int, new: int) -> None:
        if register >= _BIAS_CONFIG:
            from .bias import update

            update(self, register, old, new)
        else:
            super()._update(register, old, new)

    def _wind_down(self) -> None:
        self._stage(_BIAS_CONFIG, 0x07, 0)  # the rails go down in order
        self._commit(False)
