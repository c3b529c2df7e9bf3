"""The I2C wires: addressing, timing, a log, and failures on demand."""

import errno
from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol, overload

from .chips.base import VirtualChip
from .clock import Clock
from .guest.link import FAST, RefusedError


class Device(Protocol):
    """Anything on the bus but a virtual chip."""

    def transfer(self, written: bytes, count: int) -> bytes:
        """Take some bytes, then give `count`."""


class Registers:
    """A plain device: 256 `registers`. The first byte of a write chooses where to go on from."""

    def __init__(self) -> None:
        self.registers = bytearray(256)
        self._pointer = 0

    def transfer(self, written: bytes, count: int) -> bytes:
        """Take a register's address and values, then give `count` values."""
        self._pointer = written[0] if written else self._pointer
        for offset, value in enumerate(written[1:], self._pointer):
            self.registers[offset & 0xFF] = value
        return bytes(self.registers[(self._pointer + offset) & 0xFF] for offset in range(count))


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


Contents = tuple[int, bytes, bytes, bool]


class Log(Sequence[Transfer]):
    """Transfers, oldest first. It reads like a list, and keeps equal contents once."""

    def __init__(self) -> None:
        self._times = array("d")
        self._contents: list[Contents] = []
        self._known: dict[Contents, Contents] = {}

    def add(self, time: float, contents: Contents) -> None:
        """Add a transfer."""
        self._times.append(time)
        self._contents.append(self._known.setdefault(contents, contents))

    def clear(self) -> None:
        """Forget all transfers."""
        del self._times[:], self._contents[:]

    def __len__(self) -> int:
        return len(self._times)

    def __iter__(self) -> Iterator[Transfer]:
        return (
            Transfer(time, *rest) for time, rest in zip(self._times, self._contents, strict=True)
        )

    @overload
    def __getitem__(self, index: int) -> Transfer: ...
    @overload
    def __getitem__(self, index: slice) -> list[Transfer]: ...
    def __getitem__(self, index: int | slice) -> Transfer | list[Transfer]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        return Transfer(self._times[index], *self._contents[index])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, list | Log) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self))


class Bus:
    """A bus at `hertz`. `log` holds every transfer; the host takes `host_time` s before each."""

    def __init__(self, clock: Clock) -> None:
        self.chips: dict[int, VirtualChip] = {}
        self.devices: dict[int, Device] = {}
        self.log = Log()
        self.host_time = 0.0
        self.hertz = FAST
        self.unanswered: set[int] = set()  # addresses that were written to or read, not scanned
        self._clock = clock
        self._failing = range(0)  # places in the log
        self._arrived = False
        self._error: BaseException | int = 0  # a number is that of the bytes acknowledged
        self._open: tuple[int, bytes] | None = None  # a write that waits for its read

    def seconds(self, written: int, read: int) -> float:
        """Return how long a transfer of some bytes takes, with the host's time before it."""
        addresses = max(bool(written) + bool(read), 1)
        return self.host_time + 9 / self.hertz * (addresses + written + read)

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

    @property
    def is_sound(self) -> bool:
        """Whether no failure is planned, and no transfer is half done."""
        return len(self.log) >= self._failing.stop and not self._open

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
        if chip and self.hertz > FAST:
            chip.note("the bus is faster than 400 kHz, at which the chip may or may not answer")
        failing = len(self.log) in self._failing
        waits = not (stop or count) and len(written) == 1 and (self._arrived or not failing)
        device = chip or self.devices.get(address)
        if waits and device and (not chip or chip.is_ready):
            self._open = address, written
            return b""
        self._clock.advance(self.seconds(len(written), count))
        read = b""
        error: BaseException | None = None
        if failing and isinstance(self._error, int):
            taken = min(self._error, len(written) - 1)
            error = RefusedError(errno.EIO, taken) if written else OSError(errno.EIO, "EIO")
        elif failing and not isinstance(self._error, int):
            error = self._error
        if device is None or (chip and not chip.answers()):
            error = error or OSError(errno.EIO, "EIO")
            if device is None and (written or count):
                self.unanswered.add(address)
        elif not failing or self._arrived:
            read = bytes(device.transfer(written, count))
        self.log.add(self._clock.now, (address, written, read, error is not None))
        if error:
            raise error
        return read
