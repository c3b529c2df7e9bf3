"""CircuitPython's `busio`."""

from . import pico
from .checks import integer, readable, writable
from .claims import Device, name_of
from .cpu import CPU
from .i2c import answers, call_text, scan, speed
from .inert import Inert
from .link import FAST

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .checks import Readable, Writable
    from .link import Wires

STANDARD = 100_000  # Hz


class I2C(Device):
    """`busio.I2C`. As on a board, every transfer needs the lock. `locked` shows it to tests."""

    _NAME = "busio.I2C"
    _locked = False

    def __init__(self, *pins: object, link: "Wires" = CPU, **options: int) -> None:
        self._link, self._hertz = link, FAST
        if link is CPU:
            CPU.uses("CircuitPython")
            self._open(*pins, **options)
            CPU.uses("bus " + self._text(pins, options))

    def _text(self, pins: "tuple[object, ...]", options: "dict[str, int]") -> str:
        return call_text(self._NAME, pins, options)

    def _open(
        self, scl: object, sda: object, *, frequency: int = STANDARD, timeout: int = 255
    ) -> None:
        self._hertz = speed(frequency)
        integer(timeout)
        names = name_of(scl), name_of(sda)
        peripheral = "I2C%d" % _picos_bus(names[0], names[1], frequency) if CPU.is_pico else None
        self._claim(scl, sda, peripheral=peripheral)
        if not (peripheral or ("SCL" in names[0] and "SDA" in names[1])):
            CPU.uses("unchecked bus pins")

    def _release(self) -> None:
        self._locked = False

    @property
    def locked(self) -> bool:
        """Whether someone holds the lock."""
        return self._locked

    @locked.setter
    def locked(self, locked: bool) -> None:
        self._locked = locked

    def try_lock(self) -> bool:
        """Take the lock, if it is free."""
        self._check_open()
        was_free, self._locked = not self._locked, True
        return was_free

    def unlock(self) -> None:
        """Release the lock."""
        self._check_open()
        self._locked = False

    def probe(self, address: int) -> bool:
        """Tell whether an address answers."""
        return answers(self._held(), integer(address), self._hertz)

    def scan(self) -> "list[int]":
        """Return the addresses that answer."""
        return scan(self._held(), self._hertz)

    def writeto(
        self, address: int, buffer: "Readable", *, start: int = 0, end: "int | None" = None
    ) -> None:
        """Write part of a buffer."""
        self._held().transfer(integer(address), readable(buffer)[start:end], 0, True, self._hertz)

    def readfrom_into(
        self, address: int, buffer: "Writable", *, start: int = 0, end: "int | None" = None
    ) -> None:
        """Fill part of a buffer."""
        self.writeto_then_readfrom(address, b"", buffer, in_start=start, in_end=end)

    def writeto_then_readfrom(
        self,
        address: int,
        out_buffer: "Readable",
        in_buffer: "Writable",
        *,
        out_start: int = 0,
        out_end: "int | None" = None,
        in_start: int = 0,
        in_end: "int | None" = None,
    ) -> None:
        """Write, then read after a repeated start."""
        link, written = self._held(), readable(out_buffer)[out_start:out_end]
        count = len(range(writable(in_buffer))[in_start:in_end])
        if not count:
            raise ValueError("buffer length must be >= 1")
        read = link.transfer(integer(address), written, count, True, self._hertz)
        in_buffer[in_start : in_start + count] = read

    def _held(self) -> "Wires":
        self._check_open()
        if not self._locked:
            raise RuntimeError("Function requires lock")
        return self._link


class BitBangI2C(I2C):
    """`bitbangio.I2C`, which takes any two pins."""

    _NAME = "bitbangio.I2C"

    def _open(self, scl: object, sda: object, *, frequency: int = FAST, timeout: int = 255) -> None:
        self._hertz = speed(frequency)
        integer(timeout)
        self._claim(scl, sda)


def _picos_bus(scl: str, sda: str, frequency: int) -> int:
    """Return the number of the hardware bus that has two pins."""
    clock, data = pico.CIRCUITPYTHON[scl], pico.CIRCUITPYTHON[sda]
    bus = data // 2 % 2
    for pin, line in (data, "SDA"), (clock, "SCL"):
        if not pico.serves(pin, bus, line):
            raise ValueError("Invalid pins: SCL comes first, and " + pico.choices(bus, line))
    if frequency > pico.FASTEST_BUSIO:
        raise ValueError("frequency must be <= %d" % pico.FASTEST_BUSIO)
    return bus


def __getattr__(name: str) -> object:
    if name not in ("SPI", "UART"):
        raise AttributeError(name)
    return Inert("busio." + name, used=False)  # BusDevice imports the name
