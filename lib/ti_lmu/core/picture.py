"""The picture of a chip's registers, and the only way from it to the chip.

A call stages its changes in the picture, then commits them. The commit alone knows the order of
writes. Neither allocates, and both keep few local names: MicroPython puts a larger frame on the
heap, which takes time. Each chip has a subclass with its register table and ordering rules.
"""

import time

from micropython import const

from .. import core

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import NoReturn, Protocol

    from .fades import Loans
    from .fields import Part

    class Bus(Protocol):
        """Two methods of `machine.I2C`. Its `*_mem` ones allocate, and hide a refused byte."""

        def writeto(self, __address: int, __message: bytearray, __stop: bool = True) -> int:
            """Write bytes, and return how many were acknowledged."""

        def readfrom_into(self, __address: int, __byte: bytearray) -> None:
            """Read a byte."""


_EIO = const(5)
# A table has these columns for each register, after its address: see row().
_RESET = const(1)
_SURE = const(2)
_START = const(3)
_COLUMNS = const(5)
_END = const(0xA6)  # above every register: it begins and ends the chain of dirty ones


def row(first: int, count: int, reset: int, sure: int, start: int, current: int = 0) -> bytes:
    """Return the table rows of `count` registers that are alike.

    `sure` marks the bits that are sure to take their `reset` value and to keep it until written.
    `start` is where the driver begins. `current` marks a number that sets an LED's current.
    """
    rows = b""
    for register in range(first, first + count):
        rows += bytes((register, reset, sure, start, current))
    return rows


class Released:
    """Stands in for the picture of an object that may no longer be used."""

    def __getattr__(self, name: str) -> "NoReturn":
        raise core.errors.released()


RELEASED: "Picture" = Released()  # type: ignore[assignment]


class Picture:
    """What a chip's registers should hold, and which bits the chip may not have yet."""

    NAME: str
    TABLE: bytes  # made of row(), in the order of writing: OVP first, enables last
    ENABLE: int  # the register that holds the banks' enable bits
    BANKS: int  # those bits
    RESET: "tuple[int, int]"  # the register and value that reset the chip
    WAIT: float  # seconds from a reset to the first transfer
    BLIND: "tuple[int, ...]"  # registers that are written whole, without being read first

    flags = 0  # kept from the registers that a read clears, the first in the low byte
    findings: "tuple[str, ...]"  # the faults that a self-test found, until they are asked for
    held = 0  # the number of open blocks, which hold the commit back
    steady: int  # lit banks whose level can change with a bare write
    paused: int  # banks that must be off while the dirty bits are written
    lost: bool  # whether the chip needs all of the picture
    wishes: "dict[object, Callable[[], None]]"  # checks that wait for the outermost block's end

    def __init__(self, i2c: "Bus", address: int) -> None:
        self.i2c = i2c
        self.address = address
        self._message = bytearray(2)
        self._byte = bytearray(1)
        # Bound once, since passing a method on would allocate.
        self.peek, self.fetch = self.peek, self.fetch  # type: ignore[method-assign]
        # These go by register address.
        self.wanted = bytearray(_END)
        self.dirty = bytearray(_END)
        self.before = bytearray(_END)  # what a dirty register held when it was clean
        self.rank = bytearray(b"\xff" * (_END + 1))  # its row in the table
        self.chain = bytearray(bytes((_END,)) * (_END + 1))  # the next dirty one to be written
        self.parts: dict[object, Part] = {}  # lights by (class, output), the others by name

    def read(self, register: int) -> int:
        """Read a register of the chip."""
        byte = self._byte
        byte[0] = register
        if self.i2c.writeto(self.address, byte, False) == 0:  # bytes acknowledged
            self.i2c.writeto(self.address, bytearray())  # ends the transfer with a STOP
            raise OSError(_EIO, "refused")
        self.i2c.readfrom_into(self.address, byte)
        return byte[0]

    def write(self, register: int, value: int, buffer: "bytearray | None" = None) -> None:
        """Write a register of the chip. A thread brings a `buffer` of its own."""
        message = buffer or self._message
        message[0] = register
        message[1] = value
        if self.i2c.writeto(self.address, message) in (0, 1):
            raise OSError(_EIO, "refused")

    def peek(self, register: int) -> int:
        """Return a register as it is wanted."""
        return self.wanted[register]

    def fetch(self, register: int) -> int:
        """Read for a getter: from the chip, or from the picture while writes are held back."""
        return self.wanted[register] if self.held else self.read(register)

    def blank(self) -> None:
        """Release every part, and want a dark chip with the driver's start values."""
        for part in self.parts.values():
            part._picture = RELEASED
        self.parts = {}
        self.notes: dict[object, int] = {}  # wishes that have no register, such as some limits
        self.plain = True  # every output is on the bank that a reset gives it
        self.found: bytes | None = None  # the registers at the time of attaching
        self.loans: Loans | None = None  # ramp settings that a fade has borrowed
        self.preludes: dict[str, Callable[[], None]] = {}  # writes that go out of order
        self.witness = self.moved = self.paused = 0
        for at in range(0, len(self.TABLE), _COLUMNS):
            register = self.TABLE[at]
            self.rank[register] = at // _COLUMNS
            self.wanted[register] = self.before[register] = self.TABLE[at + _START]
        self.doubt_all(True)

    def stage(self, register: int, mask: int, bits: int, pause: int = 0) -> None:
        """Want some bits. If they differ, the banks `pause` are off while they are written."""
        if mask and not self.dirty[register]:
            self.steady = 0
            self.before[register] = self.wanted[register]
            at = _END
            while self.rank[self.chain[at]] < self.rank[register]:
                at = self.chain[at]
            self.chain[register] = self.chain[at]
            self.chain[at] = register
        self.dirty[register] |= mask
        change = (self.wanted[register] ^ bits) & mask
        if change:
            self.paused |= pause
            self.wanted[register] ^= change

    def doubt(self, register: int, mask: int = 0xFF) -> None:
        """Have the next commit compare some bits with the chip's."""
        self.stage(register, mask, self.wanted[register])

    def doubt_all(self, lost: bool) -> None:
        """Doubt every setting. If the chip has `lost` them, all banks also start anew."""
        self.steady = 0
        self.lost = lost
        if lost:
            self.paused = self.BANKS
        for at in range(len(self.TABLE) - _COLUMNS, -1, -_COLUMNS):
            register = self.TABLE[at]
            self.doubt(register, 0xFF if lost or register != self.ENABLE else 0xFF ^ self.BANKS)

    def was_reset(self) -> bool:
        """Read the witness: a row with bits that the driver has `moved` from their reset value."""
        if self.lost or not self.moved:
            return self.lost
        table, at = self.TABLE, self.witness
        return not (self.read(table[at]) ^ table[at + _RESET]) & self.moved

    def commit(self) -> None:
        """Bring the chip in line with the picture: all of it, if the chip has reset."""
        if self.held:
            return
        try:
            lost = self.was_reset()
            if lost or not self.moved:  # with no witness, a reset would not show
                self.doubt_all(lost)
            self.flush()
        except BaseException:
            core.recovery.withdraw(self)
            raise
        self.settle()

    def flush(self) -> None:
        """Turn off what must be off, then write the dirty bits in the order of the table."""
        register = self.ENABLE
        if self.paused or self.preludes or self.chain[_END] != register:  # else it is first anyway
            stop = (self.paused | self.dirty[register] & ~self.wanted[register]) & self.BANKS
            if stop:
                self.doubt(register, stop)
                self.change(register, stop, 0)
            if self.preludes:
                for name in sorted(self.preludes):
                    self.preludes[name]()
        register = self.chain[_END]
        while register != _END:
            self.change(register, self.dirty[register], self.wanted[register])
            register = self.chain[register]

    def change(self, register: int, mask: int, bits: int) -> None:
        """Give the chip some bits now, unless it has them."""
        old = bits ^ 0xFF if register in self.BLIND else self.read(register)
        mask &= old ^ bits
        if mask:
            self.update(register, old, old ^ mask)

    def update(self, register: int, old: int, new: int) -> None:
        """Write one changed register. Chips put their ordering and waiting rules here."""
        self.write(register, new)

    def settle(self) -> None:
        """Note that the chip matches the picture."""
        chain = self.chain
        outranked = self.rank[chain[_END]] * _COLUMNS <= self.witness
        while chain[_END] != _END:
            self.dirty[chain[_END]] = 0
            chain[_END] = chain[chain[_END]]
        if outranked:
            self.find_witness()
        self.paused = self.lost = False
        self.preludes.clear()
        self.steady = self.steady_banks() & ~(self.loans.bits if self.loans else 0)

    def find_witness(self) -> None:
        """Choose the first row whose bits would show a reset."""
        table = self.TABLE
        for at in range(0, len(table), _COLUMNS):
            self.witness = at
            moved = self.wanted[table[at]] ^ table[at + _RESET]
            self.moved = moved & table[at + _SURE] & ~self.dirty[table[at]]
            if self.moved:
                return

    if TYPE_CHECKING:

        def steady_banks(self) -> int:
            """Return the enable bits of the lit banks that simply show their level."""
            raise NotImplementedError

    def probe(self) -> None:
        """Wait for the chip to start, and make sure that it is there."""
        time.sleep(self.WAIT)
        try:
            self.read(self.ENABLE)
        except OSError as error:
            raise core.errors.no_chip(self, error)  # noqa: B904 - MicroPython warns about "from"

    def wipe(self, gently: bool = False) -> None:
        """Turn everything off and reset the chip over I2C. `gently` lets a fade finish first."""
        try:
            self.write(*self.RESET)
        finally:  # a write that failed may still have arrived
            time.sleep(self.WAIT)
