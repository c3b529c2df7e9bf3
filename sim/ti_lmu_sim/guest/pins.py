"""MicroPython's `machine.Pin`, and the classes that use one."""

from .cpu import CPU

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .link import Wires

_MODE, _LEVEL = 0, 1
_REFERENCE = 3.3  # V at an ADC's highest reading


class _Names:
    """`Pin.board` and `Pin.cpu`."""

    def __getattr__(self, name: str) -> "Pin":
        if name.startswith("_"):
            raise AttributeError(name)
        return Pin(name)


class Pin:
    """`machine.Pin`, with a Pico's constants."""

    IN, OUT, OPEN_DRAIN, ALT = 0, 1, 2, 3
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8
    board = cpu = _Names()

    def __init__(
        self, id: "int | str | Pin", *arguments: int, link: "Wires" = CPU, **options: object
    ) -> None:
        self._id: int | str = id._id if isinstance(id, Pin) else id
        self.name = str(self._id)
        self._link = link
        self._state = [self.IN, 0]
        if link is CPU:  # two objects for one pin share it
            self._state = CPU.pins.setdefault(self.name, self._state)
        self.init(*arguments, **options)  # type: ignore[arg-type]

    def __repr__(self) -> str:
        return "Pin(%r)" % (self._id,)

    def init(
        self, mode: int = -1, pull: "int | None" = -1, value: object = None, **options: object
    ) -> None:
        """Set the direction, the pull and the level. `hold=True` keeps it through a deep sleep."""
        if pull != -1:
            self._link.pull(self.name, pull == self.PULL_UP if pull else None)
        if mode != -1:
            self._state[_MODE] = mode
        if mode == self.IN:
            self._link.drive(self.name, None)
        elif mode != -1 or value is not None:
            self.value(self._state[_LEVEL] if value is None else value)
        if "hold" in options:
            CPU.link.call("hold", self.name, bool(options["hold"]))

    def mode(self) -> int:
        """Return the direction."""
        return self._state[_MODE]

    def value(self, level: object = None) -> "int | None":
        """Read the pin, or set its level."""
        if level is None:
            return int(bool(self._link.sense(self.name)))
        self._state[_LEVEL] = level = bool(level)
        if self.mode() != self.IN:
            self._link.drive(self.name, None if self.mode() == self.OPEN_DRAIN and level else level)
        return None

    __call__ = value

    def on(self) -> None:
        """Go high."""
        self.value(1)

    def off(self) -> None:
        """Go low."""
        self.value(0)

    high, low = on, off

    def toggle(self) -> None:
        """Go to the other level."""
        self.value(not self._state[_LEVEL])

    def irq(self, *arguments: object, **options: object) -> "Irq":
        """Call `handler(pin)` on the edges `trigger`. With no arguments, change nothing."""
        irq = CPU.irqs.get(self.name)
        if arguments or options or not isinstance(irq, Irq):
            irq = Irq(self, *arguments, **options)  # type: ignore[arg-type]
        return irq


class Irq:
    """What `Pin.irq` returns."""

    def __init__(
        self,
        pin: Pin,
        handler: "Callable[[Pin], object] | None" = None,
        trigger: int = 12,
        *_: object,
        **__: object,
    ) -> None:
        self._pin, self._handler, self._trigger, self._flags = pin, handler, trigger, 0
        watch(pin.name, self if handler else None)

    def __call__(self, level: bool) -> None:
        """Take an edge."""
        self._flags = self._trigger & (Pin.IRQ_RISING if level else Pin.IRQ_FALLING)
        if self._handler and self._flags:
            self._handler(self._pin)

    def flags(self) -> int:
        """Return the edge that the handler is called for."""
        return self._flags

    def trigger(self) -> int:
        """Return the edges that call the handler."""
        return self._trigger


def watch(pin: str, on_edge: "Callable[[bool], object] | None") -> None:
    """Have a function told of each new level of a pin, or with None stop that."""
    CPU.irqs.pop(pin, None)
    if on_edge:
        CPU.irqs[pin] = on_edge
        CPU.link.call("watch", pin)


class Signal:
    """`machine.Signal`."""

    def __init__(self, pin: "Pin | int", *arguments: int, invert: bool = False) -> None:
        self._pin, self._invert = Pin(pin, *arguments), invert

    def value(self, level: object = None) -> "int | None":
        """Read or set whether it is active."""
        if level is None:
            return int(self._pin.value() != self._invert)
        return self._pin.value(bool(level) != self._invert)

    __call__ = value

    def on(self) -> None:
        """Become active."""
        self.value(1)

    def off(self) -> None:
        """Become inactive."""
        self.value(0)


class PWM:
    """`machine.PWM`."""

    def __init__(self, pin: "Pin | int", freq: int = 1000, **duty: int) -> None:
        self._pin = pin if isinstance(pin, Pin) else Pin(pin)
        self._share = 0.0
        self.init(freq, **duty)

    def init(self, freq: "int | None" = None, **duty: int) -> None:
        """Take a frequency in Hz, and one of `duty`, `duty_u16` and `duty_ns`."""
        self._frequency: int = freq or self._frequency
        self._duty(self._share, 1)
        for name in "duty", "duty_u16", "duty_ns":
            if name in duty:
                getattr(self, name)(duty[name])

    def freq(self, frequency: "int | None" = None) -> int:
        """Read or set the frequency in Hz."""
        if frequency is not None:
            self.init(frequency)
        return self._frequency

    def duty(self, duty: "int | None" = None) -> int:
        """Read or set the duty cycle, 0 to 1023."""
        return self._duty(duty, 1023)

    def duty_u16(self, duty: "int | None" = None) -> int:
        """Read or set the duty cycle, 0 to 65535."""
        return self._duty(duty, 65535)

    def duty_ns(self, duty: "int | None" = None) -> int:
        """Read or set the high time in ns."""
        return self._duty(duty, 1e9 / self._frequency)

    def deinit(self) -> None:
        """Stop, low."""
        self._duty(0, 1)

    def _duty(self, duty: "float | None", full: float) -> int:
        if duty is not None:
            self._share = min(max(duty / full, 0), 1)
            self._pin._link.drive_pwm(self._pin.name, self._share, self._frequency)
        return round(self._share * full)


class ADC:
    """`machine.ADC`, reading 0 to 3.3 V. Channels 0 to 3 are pins 26 to 29, as on a Pico."""

    CORE_TEMP = 4
    ATTN_0DB, ATTN_2_5DB, ATTN_6DB, ATTN_11DB = range(4)
    WIDTH_9BIT, WIDTH_10BIT, WIDTH_11BIT, WIDTH_12BIT = range(9, 13)

    def __init__(self, source: "Pin | int | str", **_: object) -> None:
        if isinstance(source, int) and source <= self.CORE_TEMP:
            source = "CORE_TEMP" if source == self.CORE_TEMP else 26 + source
        self._name = Pin(source).name
        self._bits = 12

    def atten(self, attenuation: int) -> None:
        """Take an ESP32's attenuation, which changes nothing here."""

    def width(self, bits: int) -> None:
        """Set the bits of `read()`."""
        self._bits = bits

    def read_uv(self) -> int:
        """Return the input in µV."""
        CPU.poll()
        return round(1e6 * min(float(CPU.link.call("analog", self._name)), _REFERENCE))

    def read_u16(self) -> int:
        """Return the input as 0 to 65535."""
        return round(self.read_uv() / 1e6 / _REFERENCE * 65535)

    def read(self) -> int:
        """Return the input in 12 bits, or those of `width()`."""
        return self.read_u16() >> 16 - self._bits
