"""What the LM3633 and LM3533 share: banks of strings, and indicators with pattern engines."""

from micropython import const

from .chip import Chip
from .light import Light
from .loader import Borrowed

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .fields import Field
    from .pattern import Timing
    from .rgb import RGB

# Charge pump control, bits 2:0: gain in 2:1, disable in 0.
PUMP_MODES = ("auto", "off", "auto", "off", "1x", "off", "2x", "off")


class Indicator(Light):
    """Low-voltage LEDs on one bank, which can blink without the host."""

    _PIN = "LVLED"
    _ENGINE: int  # the first bank's delay register; the next bank's is 0x10 higher
    _FADES: "tuple[Field, Field]"  # a pattern's rise and fall

    def blink(
        self,
        on_time: float = 1,
        off_time: float = 1,
        fade_in_time: float = 0,
        fade_out_time: float = 0,
        *,
        delay: float = 0,
        brightness: float = 1,
        low: float = 0,
    ) -> "Timing":
        """Blink between `low` and `brightness` (0 to 1) for ever. Return the real times, in s."""
        times = on_time, off_time, fade_in_time, fade_out_time, delay
        with Borrowed():
            from .pattern import start

            return start(self, times, brightness, low)

    def pulse(
        self, fade_in_time: float = 1, fade_out_time: float = 1, **options: float
    ) -> "Timing":
        """Fade in and out for ever. Takes `blink`'s keywords; returns the real times, in s."""
        return self.blink(0, 0, fade_in_time, fade_out_time, **options)


class IndicatorChip(Chip):
    """A chip with a charge pump and indicator outputs."""

    _PUMP: int  # the charge pump register
    _BITS = b"\x03"

    def rgb(self, red: int, green: int, blue: int, **settings: "Any") -> "RGB":
        """Return three indicators as one colour LED. Takes `indicator`'s keywords."""
        from .rgb import RGB

        return RGB(self, (red, green, blue), settings)

    def self_test(self) -> "dict[str, str]":
        """Test each output, and return `"ok"`, `"open"` or `"short"` by pin name."""
        with Borrowed():
            from .selftest_banks import run

            return run(self)

    def _update(self, register: int, old: int, new: int) -> None:
        if register == self._PUMP and (old ^ new) & 0x06:  # the gain changes with the pump off
            self._write(register, old | 1)
            self._write(register, new | 1)
        self._write(register, new)
