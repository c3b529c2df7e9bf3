"""MicroPython's `machine.I2C`."""

from .cpu import CPU
from .heap import close_heap, open_heap
from .link import RefusedError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

    from .link import Wires

    Readable = bytes | bytearray | memoryview
    Writable = bytearray | memoryview


class I2C:
    """`machine.I2C`, as strict as a Pico's. Every bus number leads to the same virtual bus.

    Only a refused address raises. Of a refused byte, `writeto` tells by its count, and the
    `*_mem` methods say nothing. Those also allocate, so they fail while the heap is locked.
    """

    def __init__(self, *arguments: object, link: "Wires" = CPU, **options: object) -> None:
        self._link = link
        if link is CPU:
            CPU.uses("bus " + call_text(type(self).__name__, arguments, options))

    def deinit(self) -> None:
        """Give up the bus, which changes nothing here."""

    def init(self, *_: object, **pins: object) -> None:
        """Take new pins or a new speed, which change nothing here."""
        if self._link is CPU:
            CPU.uses("I2C.init()")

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


class SoftI2C(I2C):
    """`machine.SoftI2C`."""


def scan(link: "Wires") -> "list[int]":
    """Return the addresses that acknowledge an empty write."""
    found = []
    for address in range(0x08, 0x78):
        try:
            link.transfer(address, b"", 0)
        except OSError:
            continue
        found.append(address)
    return found


def call_text(name: str, arguments: "Iterable[object]", options: "Mapping[str, object]") -> str:
    """Return the source of a call."""
    keywords = ["%s=%r" % (key, options[key]) for key in sorted(options)]
    return "%s(%s)" % (name, ", ".join([repr(each) for each in arguments] + keywords))
