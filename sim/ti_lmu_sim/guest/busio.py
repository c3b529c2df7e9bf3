"""CircuitPython's `busio`."""

from .cpu import CPU
from .i2c import call_text, scan
from .inert import Inert

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .i2c import Readable, Writable
    from .link import Wires


class I2C:
    """`busio.I2C`. As on a board, every transfer needs the lock. `locked` shows it to tests."""

    def __init__(self, *pins: object, link: "Wires" = CPU, **options: object) -> None:
        self._link = link
        if link is CPU:
            CPU.uses("CircuitPython")
            if pins or options:
                CPU.uses("bus " + call_text("busio.I2C", pins, options))
        self.locked = False

    def __enter__(self) -> "I2C":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def deinit(self) -> None:
        """Give up the bus."""
        self.locked = False

    def try_lock(self) -> bool:
        """Take the lock, if it is free."""
        was_free, self.locked = not self.locked, True
        return was_free

    def unlock(self) -> None:
        """Release the lock."""
        self.locked = False

    def scan(self) -> "list[int]":
        """Return the addresses that answer."""
        return scan(self._held())

    def writeto(
        self, address: int, buffer: "Readable", *, start: int = 0, end: "int | None" = None
    ) -> None:
        """Write part of a buffer."""
        self._held().transfer(address, bytes(buffer[start:end]), 0)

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
        count = len(in_buffer[in_start:in_end])
        read = self._held().transfer(address, bytes(out_buffer[out_start:out_end]), count)
        in_buffer[in_start : in_start + count] = read

    def _held(self) -> "Wires":
        if not self.locked:
            raise RuntimeError("Function requires lock")
        return self._link


def __getattr__(name: str) -> object:
    if name not in ("SPI", "UART"):
        raise AttributeError(name)
    return Inert("busio." + name, used=False)  # BusDevice imports the name
