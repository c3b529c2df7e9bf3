"""MicroPython's `machine`, as far as LED firmware needs it."""

from .heap import close_heap, open_heap
from .link import PIPE, RefusedError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    Link = Any
    Readable = bytes | bytearray | memoryview
    Writable = bytearray | memoryview


class Pin:
    """`machine.Pin`."""

    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8

    def __init__(self, id: "int | str", *args: "Any", link: "Any" = PIPE, **options: "Any") -> None:
        self.name = str(id)
        self._link = link
        self._mode, self._pull, self._level = self.IN, 0, False
        self._watcher: Any = None
        self.init(*args, **options)

    def init(self, mode: int = -1, pull: "Any" = -1, *, value: "Any" = None, **_: "Any") -> None:
        """Set the direction, the pull and the level."""
        self._pull = self._pull if pull == -1 else pull
        self._mode = self._mode if mode == -1 else mode
        if mode == self.IN:
            self._link.drive(self.name, None)
        elif mode != -1 or value is not None:
            self.value(self._level if value is None else value)

    def value(self, level: "Any" = None) -> "int | None":
        """Read the pin, or set its level."""
        if level is None:
            sensed = self._link.sense(self.name)
            return int(self._pull == self.PULL_UP if sensed is None else sensed)
        self._level = bool(level)
        if self._mode != self.IN:
            released = self._mode == self.OPEN_DRAIN and self._level
            self._link.drive(self.name, None if released else self._level)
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
        self.value(not self._level)

    def irq(self, handler: "Any" = None, trigger: int = 12, **_: "Any") -> None:
        """Call `handler(pin)` on edges. Handlers run while the firmware sleeps or polls."""
        seen = [self.value()]

        def watch() -> None:
            while self.value() != seen[0]:
                seen[0] = int(not seen[0])
                if trigger & (self.IRQ_RISING if seen[0] else self.IRQ_FALLING):
                    handler(self)

        self._watcher = _replace_watcher(self._watcher, handler and watch)


class I2C:
    """`machine.I2C`, as strict as a Pico's. Every bus number leads to the same virtual bus.

    Only a refused address raises. Of a refused byte, `writeto` tells by its count, and the
    `*_mem` methods say nothing. Those also allocate, so they fail while the heap is locked.
    """

    def __init__(self, id: object = 0, *_: object, link: "Link" = PIPE, **pins: object) -> None:
        self._link = link

    def init(self, *_: object, **pins: object) -> None:
        """Take new pins or a new speed, which change nothing here."""

    def scan(self) -> "list[int]":
        """Return the addresses that answer."""
        return scan(self._link)

    def writeto(self, address: int, buffer: "Readable", stop: bool = True) -> int:
        """Write bytes, and return how many were acknowledged."""
        locked = open_heap()
        try:
            self._link.transfer(address, bytes(buffer), 0, bool(stop))
            return len(buffer)
        except RefusedError as refusal:
            return int(refusal.args[1])
        finally:
            close_heap(locked)

    def writevto(self, address: int, buffers: "Iterable[Readable]", stop: bool = True) -> int:
        """Write several buffers as one."""
        return self.writeto(address, b"".join([bytes(buffer) for buffer in buffers]), stop)

    def readfrom(self, address: int, count: int, stop: bool = True) -> bytes:
        """Read bytes."""
        return bytes(self._link.transfer(address, b"", count))

    def readfrom_into(self, address: int, buffer: "Writable", stop: bool = True) -> None:
        """Fill a buffer."""
        locked = open_heap()
        try:
            buffer[:] = self.readfrom(address, len(buffer))
        finally:
            close_heap(locked)

    def writeto_mem(
        self, address: int, register: int, buffer: "Readable", *, addrsize: int = 8
    ) -> None:
        """Write to registers."""
        self.writeto(address, register.to_bytes(addrsize // 8, "big") + bytes(buffer))

    def readfrom_mem(self, address: int, register: int, count: int, *, addrsize: int = 8) -> bytes:
        """Read registers."""
        buffer = bytearray(count)
        self.readfrom_mem_into(address, register, buffer, addrsize=addrsize)
        return bytes(buffer)

    def readfrom_mem_into(
        self, address: int, register: int, buffer: "Writable", *, addrsize: int = 8
    ) -> None:
        """Fill a buffer from registers."""
        pointer = register.to_bytes(addrsize // 8, "big")
        try:
            buffer[:] = self._link.transfer(address, pointer, len(buffer))
        except RefusedError:
            pass


SoftI2C = I2C


class PWM:
    """`machine.PWM`."""

    def __init__(self, pin: Pin, *, freq: int = 1000, duty_u16: int = 0) -> None:
        self._pin, self._frequency = pin, freq
        self.duty_u16(duty_u16)

    def freq(self, frequency: "int | None" = None) -> int:
        """Read or set the frequency in Hz."""
        if frequency is not None:
            self._frequency = frequency
            self.duty_u16(self._duty)
        return self._frequency

    def duty_u16(self, duty: "int | None" = None) -> int:
        """Read or set the duty cycle, 0 to 65535."""
        if duty is not None:
            self._duty: int = duty
            self._pin._link.drive_pwm(self._pin.name, duty / 65535, self._frequency)
        return self._duty

    def deinit(self) -> None:
        """Stop, low."""
        self.duty_u16(0)


class Timer:
    """`machine.Timer`. Callbacks run while the firmware sleeps or polls, and after it ends."""

    ONE_SHOT, PERIODIC = 0, 1

    def __init__(self, id: int = -1, **options: "Any") -> None:
        self._watcher: Any = None
        if options:
            self.init(**options)

    def init(
        self, *, mode: int = 1, freq: float = 0, period: int = 1000, callback: "Any" = None
    ) -> None:
        """Call `callback(timer)` at `freq` Hz, or after `period` ms."""
        seconds = 1 / freq if freq else period / 1000
        due = [PIPE.call("now") + seconds]

        def watch() -> float:
            if PIPE.call("now") >= due[0] - 1e-9:
                due[0] += seconds
                if mode == self.ONE_SHOT:
                    self.deinit()
                callback(self)
            return float(due[0])

        self._watcher = _replace_watcher(self._watcher, callback and watch)

    def deinit(self) -> None:
        """Stop."""
        self._watcher = _replace_watcher(self._watcher, None)


def scan(link: "Any") -> "list[int]":
    """Return the addresses that acknowledge an empty write."""
    found = []
    for address in range(0x08, 0x78):
        try:
            link.transfer(address, b"", 0)
        except OSError:
            continue
        found.append(address)
    return found


def lightsleep(milliseconds: int = 1000) -> None:
    """Sleep."""
    PIPE.sleep(milliseconds / 1000)


def idle() -> None:
    """Wait for the next tick of 1 ms."""
    lightsleep(1)


def deepsleep(milliseconds: "int | None" = None) -> None:
    """Restart after a time; with none, sleep for good."""
    PIPE.call("restart", None if milliseconds is None else milliseconds / 1000)


def reset() -> None:
    """Restart at once."""
    deepsleep(0)


def freq(frequency: "int | None" = None) -> int:
    """Return a Pico's clock in Hz."""
    return 125_000_000


def _replace_watcher(old: "Any", new: "Any") -> "Any":
    if old:
        PIPE.watchers.remove(old)
    if new:
        PIPE.watchers.append(new)
    return new
