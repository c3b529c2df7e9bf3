"""The I2C wires: addressing, timing, a log, and failures on demand."""

import errno
from typing import NamedTuple

from .chips.base import VirtualChip
from .clock import Clock

BYTE_TIME = 9 / 400_000


class Transfer(NamedTuple):
    """One transfer: the bytes written, then any read after a repeated start."""

    time: float
    address: int
    written: bytes
    read: bytes
    failed: bool = False

    @property
    def is_write(self) -> bool:
        """Whether it carried a value for a register."""
        return len(self.written) > 1


class Bus:
    """A 400 kHz bus. `log` holds every transfer."""

    def __init__(self, clock: Clock) -> None:
        self.chips: dict[int, VirtualChip] = {}
        self.log: list[Transfer] = []
        self._clock = clock
        self._failure: tuple[int, bool, BaseException] | None = None

    def writes(self, since: int = 0) -> list[tuple[int, int]]:
        """Return the (register, value) of each write, from a place in `log` on."""
        return [(each.written[0], each.written[1]) for each in self.log[since:] if each.is_write]

    def fail(
        self, after: int = 0, *, arrived: bool = False, error: BaseException | None = None
    ) -> None:
        """Fail one transfer, `after` good ones. With `arrived`, the chip takes it first."""
        self._failure = len(self.log) + after, arrived, error or OSError(errno.EIO, "EIO")

    def transfer(self, address: int, written: bytes, count: int) -> bytes:
        """Write some bytes, then read `count`. Raise OSError if no chip answers."""
        self._clock.advance(BYTE_TIME * (len(written) + count + bool(written) + bool(count)))
        arrived, error = True, None
        if self._failure and self._failure[0] == len(self.log):
            _, arrived, error = self._failure
        chip = self.chips.get(address)
        read = b""
        if chip is None or not chip.answers():
            error = error or OSError(errno.EIO, "EIO")
        elif arrived:
            read = chip.transfer(written, count)
        self.log.append(Transfer(self._clock.now, address, written, read, error is not None))
        if error:
            raise error
        return read
