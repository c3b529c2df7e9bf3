"""MicroPython's `machine.PWM`."""

from . import pico, roles
from .checks import Native, integer, keywords
from .cpu import CPU
from .heap import heapless
from .pins import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .pins import PinId

_OTHER_PORTS = " duty lightsleep device channel center align sync xor deadtime"  # PWM's keywords


class PWM(Native):
    """`machine.PWM`. On a Pico, the pins of one slice have one frequency."""

    _SLOWEST = pico.SLOWEST_PWM

    def __init__(self, pin: "PinId", freq: "int | None" = None, **options: int) -> None:
        self._pin = pin if isinstance(pin, Pin) else Pin(pin)
        self._share, self._is_inverted = 0.0, False
        self._frequency = 1000
        if self._pin._link is CPU:
            CPU.roles[self._pin._key] = roles.PWM
        if self._pin._link is CPU and CPU.is_pico:
            for other in on_the_slice(self._pin._key):
                self._frequency = other._frequency
            CPU.pwms[self._pin._key] = self
        self.init(freq, **options)

    def init(self, freq: "int | None" = None, **options: int) -> None:
        """Take a frequency in Hz, `invert`, and one of `duty`, `duty_u16` and `duty_ns`."""
        keywords(options, "duty_u16 duty_ns invert" + ("" if CPU.is_pico else _OTHER_PORTS))
        if freq is not None:
            if integer(freq) < (self._SLOWEST if CPU.is_pico else 1):
                raise ValueError("freq too small")
            self._frequency = freq
        self._is_inverted = bool(options.get("invert", self._is_inverted))
        for name, full in ("duty", 1023), ("duty_u16", 65535), ("duty_ns", self._period()):
            if name in options:
                self._share = _share(options[name], full)
        self._drive()

    @heapless
    def freq(self, frequency: "int | None" = None) -> int:
        """Read or set the frequency in Hz."""
        if frequency is not None:
            self.init(frequency)
        return self._frequency

    @heapless
    def duty(self, duty: "int | None" = None) -> int:
        """Read or set the duty cycle, 0 to 1023, as on an ESP32."""
        if CPU.is_pico:
            raise AttributeError("'PWM' object has no attribute 'duty'")
        return self._duty(duty, 1023)

    @heapless
    def duty_u16(self, duty: "int | None" = None) -> int:
        """Read or set the duty cycle, 0 to 65535."""
        return self._duty(duty, 65535)

    @heapless
    def duty_ns(self, duty: "int | None" = None) -> int:
        """Read or set the high time in ns."""
        return self._duty(duty, self._period())

    @heapless
    def deinit(self) -> None:
        """Stop, low."""
        self._share, self._is_inverted = 0.0, False
        self._output(0)
        for other in self._others():
            other._output(0)
            self._note(other, "stops")

    def _period(self) -> float:
        return 1e9 / self._frequency

    def _duty(self, duty: "int | None", full: float) -> int:
        if duty is not None:
            self._share = _share(duty, full)
            self._drive()
        return round(self._share * full)

    def _others(self) -> "list[PWM]":
        key = self._pin._key
        mates = on_the_slice(key) if key in CPU.pwms else []
        return [other for other in mates if other._pin._key != key]

    def _note(self, other: "PWM", result: str) -> None:
        pins = other._pin._key, self._pin._key
        note = "pin %s shares a PWM slice with pin %s, so it " % pins
        CPU.link.call("note", note + result, pins[0])

    def _drive(self) -> None:
        others = self._others()
        for other in others:
            if other._frequency != self._frequency:
                other._frequency = self._frequency
                self._note(other, "takes that pin's frequency")
            if self._is_on_the_channel(other._pin._key) and other._share != self._share:
                other._share = self._share
                self._note(other, "takes that pin's duty")
        for each in [self] + others:
            each._output(1 - each._share if each._is_inverted else each._share)

    def _is_on_the_channel(self, pin: str) -> bool:
        """Tell whether a Pico's pin has the very signal of this one."""
        return int(pin) % 16 == int(self._pin._key) % 16

    def _output(self, high: float) -> None:
        if self._pin._link is not CPU or CPU.roles.get(self._pin._key) == roles.PWM:
            self._pin._link.drive_pwm(self._pin.name, high, self._frequency)


def on_the_slice(pin: str) -> "list[PWM]":
    """Return the outputs that run on the same counter as a Pico's pin."""
    return [pwm for key, pwm in CPU.pwms.items() if int(key) // 2 % 8 == int(pin) // 2 % 8]


def _share(duty: int, full: float) -> float:
    return min(max(integer(duty) / full, 0), 1)
