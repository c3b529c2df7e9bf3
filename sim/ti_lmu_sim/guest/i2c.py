"""MicroPython's `machine.I2C` and `machine.SoftI2C`."""

import errno

from . import pico, roles
from .checks import integer, readable, writable
from .cpu import CPU
from .heap import close_heap, open_heap
from .inert import Inert
from .link import FAST, RefusedError
from .pins import Pin, number_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

    from .checks import Readable, Writable
    from .link import Wires
    from .pins import PinId


class I2C:
    """`machine.I2C`, as strict as a Pico's. Every bus number leads to the same virtual bus.

    Only a refused address raises. Of a refused byte, `writeto` tells by its count, and the
    `*_mem` methods say nothing. `writeto_mem` also allocates, so it fails while the heap is locked.
    """

    _SERVING: "tuple[str, ...]" = (roles.I2C,)  # the roles in which a pin carries the bus

    def __init__(self, *arguments: object, link: "Wires" = CPU, **options: object) -> None:
        self._link, self._hertz = link, FAST
        self._lines: dict[str, str] = {}  # the pins of "scl" and "sda", where they are known
        if link is CPU:
            self._open(*arguments, **options)  # type: ignore[arg-type]
            CPU.uses("bus " + call_text(type(self).__name__, arguments, options))

    def _open(
        self,
        id: "int | str" = 0,
        freq: "int | None" = None,
        *,
        scl: "PinId | None" = None,
        sda: "PinId | None" = None,
        timeout: int = 0,
    ) -> None:
        if not isinstance(id, str):  # some ports name their buses
            integer(id)
        if CPU.is_pico:
            _check_a_picos_bus(integer(id), scl, sda)
            is_set_up = "machine.I2C(%d)" % integer(id) in CPU.routes
            self._lines = roles.route("machine.I2C", id, {"scl": scl, "sda": sda})
            if is_set_up and (scl, sda, freq, timeout) == (None, None, None, 0):
                return  # it is the same bus, and takes no pin back
        elif scl is not None or sda is not None:
            CPU.uses("unchecked bus pins")
        self._configure(scl, sda, FAST if freq is None else freq, timeout)

    def _configure(
        self, scl: "PinId | None", sda: "PinId | None", freq: int, timeout: int = 0
    ) -> None:
        self._hertz = speed(freq)
        integer(timeout)
        for line, pin in ("scl", scl), ("sda", sda):
            if pin is not None and not isinstance(pin, Inert):
                self._lines[line] = roles.key(Pin(pin).name)
        for name in self._lines.values() if self._link is CPU else ():
            roles.take(name, self._SERVING[0])

    def _is_cut(self) -> bool:
        """Tell whether the bus lacks a line, and if so have the report say why."""
        for line, pin in self._lines.items():
            role = CPU.roles.get(pin, self._SERVING[0])
            if self._lines.get("scl") == self._lines.get("sda"):
                reason = "pin %s is both SCL and SDA" % pin
            elif role not in self._SERVING:
                reason = "pin %s was the bus's %s, but is now %s" % (pin, line.upper(), role)
            else:
                continue
            CPU.link.call("note", reason + ", so transfers fail", None)
            CPU.poll()
            return True
        return False

    def deinit(self) -> None:
        """Give up the bus, which changes nothing here."""

    def init(
        self,
        scl: "PinId | None" = None,
        sda: "PinId | None" = None,
        *,
        freq: int = FAST,
        timeout: int = 0,
    ) -> None:
        """Take new pins, and a new speed in Hz."""
        if self._link is CPU:
            CPU.uses("I2C.init()")
            if CPU.is_pico and not isinstance(self, SoftI2C):
                raise OSError("I2C operation not supported")
        self._configure(scl, sda, freq, timeout)

    def start(self, *_: object) -> None:
        """Raise `OSError`: only a `SoftI2C` can be driven byte by byte."""
        raise OSError("I2C operation not supported")

    stop = write = readinto = start

    def scan(self) -> "list[int]":
        """Return the addresses that answer."""
        return [] if self._is_cut() else scan(self._link, self._hertz)

    def writeto(self, address: int, buffer: "Readable", stop: bool = True) -> int:
        """Write bytes, and return how many were acknowledged."""
        locked = open_heap()
        try:
            written = readable(buffer)
            self._transfer(address, written, 0, bool(stop))
            return len(written)
        except RefusedError as refusal:
            return int(refusal.args[1])
        finally:
            close_heap(locked)

    def writevto(self, address: int, buffers: "Iterable[Readable]", stop: bool = True) -> int:
        """Write several buffers as one."""
        return self.writeto(address, b"".join([readable(buffer) for buffer in buffers]), stop)

    def readfrom(self, address: int, count: int, stop: bool = True) -> bytes:
        """Read bytes."""
        return self._transfer(address, b"", integer(count))

    def readfrom_into(self, address: int, buffer: "Writable", stop: bool = True) -> None:
        """Fill a buffer."""
        locked = open_heap()
        try:
            buffer[:] = self.readfrom(address, writable(buffer))
        finally:
            close_heap(locked)

    def writeto_mem(
        self, address: int, register: int, buffer: "Readable", *, addrsize: int = 8
    ) -> None:
        """Write to registers."""
        self.writeto(address, _pointer(register, addrsize) + readable(buffer))

    def readfrom_mem(self, address: int, register: int, count: int, *, addrsize: int = 8) -> bytes:
        """Read registers."""
        buffer = bytearray(integer(count))
        self.readfrom_mem_into(address, register, buffer, addrsize=addrsize)
        return bytes(buffer)

    def readfrom_mem_into(
        self, address: int, register: int, buffer: "Writable", *, addrsize: int = 8
    ) -> None:
        """Fill a buffer from registers."""
        locked = open_heap()
        try:
            buffer[:] = self._transfer(address, _pointer(register, addrsize), writable(buffer))
        except RefusedError:
            pass
        finally:
            close_heap(locked)

    def _transfer(self, address: int, written: bytes, count: int, stop: bool = True) -> bytes:
        if self._is_cut():
            raise OSError(errno.EIO, "EIO")
        return bytes(self._link.transfer(integer(address), written, count, stop, self._hertz))


class SoftI2C(I2C):
    """`machine.SoftI2C`. Bytes from `write` reach their device at the next `start` or `stop`."""

    _SERVING = roles.OPEN_DRAIN, roles.INPUT  # it sets the direction for each bit
    _address: "int | None" = None  # of the device that has answered since the last start
    _is_starting = False
    _written = _register = b""

    def _open(  # type: ignore[override]
        self, scl: "PinId", sda: "PinId", *, freq: int = FAST, timeout: int = 0
    ) -> None:
        self._configure(Pin(scl), Pin(sda), freq, timeout)

    def start(self) -> None:  # type: ignore[override]
        """Send a START, or a repeated one."""
        self.stop()
        self._is_starting = True

    def stop(self) -> None:  # type: ignore[override]
        """Send a STOP."""
        address, written = self._address, self._written
        self._address, self._written, self._is_starting = None, b"", False
        if address is not None and written:
            self._register = written if len(written) == 1 else b""
            self.writeto(address, written)

    def write(self, buffer: "Readable") -> int:  # type: ignore[override]
        """Write bytes, the first after a START being an address; return those acknowledged."""
        data = readable(buffer)
        count = len(data)
        if data and self._is_starting:
            found = not self._is_cut() and answers(self._link, data[0] >> 1, self._hertz)
            self._address, self._is_starting, data = (
                data[0] >> 1 if found else None,
                False,
                data[1:],
            )
        self._written += data
        return 0 if self._address is None else count

    def readinto(self, buffer: "Writable", nack: bool = True) -> None:  # type: ignore[override]
        """Fill a buffer from the device that was addressed; with none, the bus reads high."""
        count = writable(buffer)
        if self._address is None:
            buffer[:] = b"\xff" * count
            return
        buffer[:] = self._transfer(self._address, self._register, count)
        goes_on = self._register and not nack
        self._register = _pointer(self._register[0] + count, 8) if goes_on else b""


def _check_a_picos_bus(bus: int, scl: "PinId | None", sda: "PinId | None") -> None:
    if bus not in (0, 1):
        raise ValueError("I2C(%d) doesn't exist" % bus)
    for pin, line in (scl, "SCL"), (sda, "SDA"):
        if pin is not None and not pico.serves(number_of(Pin(pin)), bus, line):
            raise ValueError("bad %s pin: %s" % (line, pico.choices(bus, line)))


def _pointer(register: int, bits: int) -> bytes:
    if integer(bits) % 8 or bits > 32:
        raise ValueError("invalid addrsize")
    return (integer(register) & (1 << bits) - 1).to_bytes(bits // 8, "big")


def speed(hertz: int) -> int:
    """Return a bus's speed in Hz, if it is one."""
    if integer(hertz) <= 0:
        raise ValueError("the bus's frequency must be above 0")
    return int(hertz)


def answers(link: "Wires", address: int, hertz: int) -> bool:
    """Tell whether an address acknowledges an empty write."""
    try:
        link.transfer(address, b"", 0, True, hertz)
    except OSError:
        return False
    return True


def scan(link: "Wires", hertz: int) -> "list[int]":
    """Return the addresses that answer."""
    return [address for address in range(0x08, 0x78) if answers(link, address, hertz)]


def call_text(name: str, arguments: "Iterable[object]", options: "Mapping[str, object]") -> str:
    """Return the source of a call."""
    keywords = ["%s=%r" % (key, options[key]) for key in sorted(options)]
    return "%s(%s)" % (name, ", ".join([repr(each) for each in arguments] + keywords))
