"""CircuitPython's `busio`."""

from .link import PIPE
from .machine import scan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class I2C:
    """`busio.I2C`. As on a board, every transfer needs the lock. `locked` shows it to tests."""

    def __init__(
        self, scl: "Any" = None, sda: "Any" = None, *, link: "Any" = PIPE, **options: "Any"
    ) -> None:
        self._link = link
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

    def writeto(self, address: int, buffer: "Any", *, start: int = 0, end: "Any" = None) -> None:
        """Write part of a buffer."""
        self._held().transfer(address, bytes(buffer[start:end]), 0)

    def readfrom_into(
        self, address: int, buffer: "Any", *, start: int = 0, end: "Any" = None
    ) -> None:
        """Fill part of a buffer."""
        self.writeto_then_readfrom(address, b"", buffer, in_start=start, in_end=end)

    def writeto_then_readfrom(
        self,
        address: int,
        out_buffer: "Any",
        in_buffer: "Any",
        *,
        out_start: int = 0,
        out_end: "Any" = None,
        in_start: int = 0,
        in_end: "Any" = None,
    ) -> None:
        """Write, then read after a repeated start."""
        count = len(in_buffer[in_start:in_end])
        read = self._held().transfer(address, bytes(out_buffer[out_start:out_end]), count)
        in_buffer[in_start : in_start + count] = read

    def _held(self) -> "Any":
        if not self.locked:
            raise RuntimeError("Function requires lock")
        return self._link


class SPI:
    """Not simulated. BusDevice imports the name."""
