"""The I2C wires: addressing, timing, a log, and failures on demand."""

import errno
from typing import NamedTuple

from .chips.base import VirtualChip
from .clock import Clock
from .guest.link import RefusedError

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
        self._failing = range(0)  # places in the log
        self._arrived = False
        self._error: BaseException | int = 0  # a number is that of the bytes acknowledged
        self._open: tuple[int, bytes] | None = None  # a write that waits for its read

    def writes(self, since: int = 0) -> list[tuple[int, int]]:
        """Return the (register, value) of each write, from a place in `log` on."""
        return [(each.written[0], each.written[1]) for each in self.log[since:] if each.is_write]

    def fail(
        self,
        after: int = 0,
        *,
        arrived: bool = False,
        error: BaseException | None = None,
        count: int = 1,
    ) -> None:
        """Fail `count` transfers, `after` good ones. With `arrived`, the chip takes them first."""
        self._failing = range(len(self.log) + after, len(self.log) + after + count)
        self._arrived, self._error = arrived, error or OSError(errno.EIO, "EIO")

    def refuse(self, after: int = 0, *, acknowledged: int = 0, count: int = 1) -> None:
        """Like `fail`, but the chip takes its address and up to `acknowledged` bytes."""
        self.fail(after, count=count)
        self._error = acknowledged

    def transfer(self, address: int, written: bytes, count: int, stop: bool = True) -> bytes:
        """Write some bytes, then read `count`. Raise OSError if no chip answers.

        Without `stop`, a register's address and the read that follows it are one transfer.
        """
        if self._open:
            (earlier, pointer), self._open = self._open, None
            if earlier == address and not written:
                written = pointer
            else:
                self.transfer(earlier, pointer, 0)
        chip = self.chips.get(address)
        failing = len(self.log) in self._failing
        waits = not (stop or count) and len(written) == 1 and (self._arrived or not failing)
        if waits and chip and chip.is_ready:
            self._open = address, written
            return b""
        self._clock.advance(BYTE_TIME * (len(written) + count + bool(written) + bool(count)))
        read = b""
        error: BaseException | None = None
        if failing and isinstance(self._error, int):
            taken = min(self._error, len(written) - 1)
            error = RefusedError(errno.EIO, taken) if written else OSError(errno.EIO, "EIO")
        elif failing and not isinstance(self._error, int):
            error = self._error
        if chip is None or not chip.answers():
            error = error or OSError(errno.EIO, "EIO")
        elif not failing or self._arrived:
            read = chip.transfer(written, count)
        self.log.append(Transfer(self._clock.now, address, written, read, error is not None))
        if error:
            raise error
        return read
