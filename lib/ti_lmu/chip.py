"""What all five chips share: a picture of the wanted registers, and the way to the chip.

A call stages its changes in the picture, then commits them. The commit alone knows the order of
writes, and it forgets nothing until it has finished, so a call that failed can be repeated.
Staging and committing allocate nothing.
"""

from micropython import const

from .loader import Borrowed

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, TypeVar

    import busio
    import digitalio
    import machine

    from .port import RegisterPort
    from .together import Together

    Self = TypeVar("Self", bound="Chip")


class Chip:
    """A chip on an I2C bus.

    `enable` is an output wired to HWEN or EN. `reset=True` leaves everything dark and known;
    `reset=False` attaches to a running chip and writes nothing. Any setting of the chip can be
    given as a keyword, such as `ovp` in V or `frequency` in Hz.
    """

    _ADDRESSES: "tuple[int, ...]"  # the default comes first
    # Rows of four bytes in the order of writing: first register, number of registers, reset
    # value, and the bits that are sure to take that value on a reset and keep it until written.
    _REGISTERS: bytes
    _START: bytes  # rows of first register, number, value: where we start unlike the chip
    _BLIND: bytes  # registers that are written whole, without being read first
    _ENABLE: int  # the register that holds the banks' enable bits
    _BANKS: int  # those bits
    _BITS: bytes  # the banks that a static setting of the chip itself affects
    _RESET: bytes  # the writes, as register and value, that reset the chip over I2C
    _WAIT: float  # seconds from a reset to the first transfer
    _FLAGS = b""  # registers that a read changes
    _bank = 0
    _flags = 0  # kept from the registers in _FLAGS, the first in the low byte

    _bus: "Any"
    _address: int
    _buffer: bytearray
    _order: bytes  # the registers of _REGISTERS, one by one
    _wanted: bytearray  # the picture, by register address
    _dirty: bytearray  # the bits of the picture that the chip may not have yet
    _restart: int  # banks that must be off while the dirty bits are written
    _steady: int  # lit banks whose level can change with a bare write
    _witness: int  # register << 16 | bits << 8 | reset value of bits that we moved, or 0
    _held: bool  # inside together()
    _claims: "dict[Any, Any]"  # the parts handed out, and limits that have no register

    def __init__(
        self,
        i2c: "machine.I2C | busio.I2C",
        address: "int | None" = None,
        *,
        enable: "machine.Pin | digitalio.DigitalInOut | None" = None,
        reset: bool = True,
        **settings: "Any",
    ) -> None:
        self._chip = self  # lets a Field treat the chip like any of its parts
        self._pin = enable
        with Borrowed():
            from .lifecycle import start

            start(self, i2c, address, reset, settings)

    def together(self) -> "Together":
        """Return a `with` block whose lights and patterns begin on one register write."""
        from .together import Together

        return Together(self)

    def faults(self) -> "set[str]":
        """Return the names of the faults seen since the last call."""
        from .faults import hand_over

        return hand_over(self)

    def was_reset(self) -> bool:
        """Tell, with one read, whether the chip has lost its settings."""
        witness = self._witness
        return bool(witness) and not (self._read(witness >> 16) ^ witness) & witness >> 8 & 0xFF

    def restore(self) -> None:
        """Put back everything that was set, OVP first. Patterns restart in phase."""
        self._stage_all(self._BANKS)
        self._commit(False)

    def reset(self) -> None:
        """Go dark and return to the constructor's settings. Lights must be claimed again."""
        with Borrowed():
            from .lifecycle import reset

            reset(self)

    def deinit(self) -> None:
        """Turn everything off and give up the chip."""
        with Borrowed():
            from .lifecycle import stop

            stop(self)

    def __enter__(self: "Self") -> "Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    @property
    def i2c_device(self) -> "RegisterPort":
        """Raw access for adafruit_register, on either kind of bus. Read-only."""
        from .port import RegisterPort

        return RegisterPort(self)

    def _claim(self, *request: "Any") -> "Any":
        with Borrowed():
            from .claim import claim

            return claim(self, *request)

    def _read(self, register: int) -> int:
        self._bus.readfrom_mem_into(self._address, register, self._buffer)
        return self._buffer[0]

    def _write(self, register: int, value: int) -> None:
        self._buffer[0] = value
        self._bus.writeto_mem(self._address, register, self._buffer)

    def _fetch(self, register: int) -> int:
        """Read for a getter: from the chip, or from the picture while writes are held back."""
        return self._wanted[register] if self._held else self._read(register)

    def _stage(self, register: int, mask: int, bits: int, static: int = 0) -> None:
        """Change the picture. If that alters it, the banks `static` pause for the write."""
        self._steady = 0
        self._dirty[register] |= mask
        change = (self._wanted[register] ^ bits) & mask
        if change:
            self._restart |= static
            self._wanted[register] ^= change

    def _stage_all(self, restart: int) -> None:
        """Doubt all of the chip, except the enable bits of banks outside `restart`."""
        self._steady = 0
        self._restart |= restart
        for register in self._order:
            self._dirty[register] |= 0xFF ^ self._BANKS if register == self._ENABLE else 0xFF

    def _commit(self, watch: bool = True) -> None:
        """Bring the chip in line with the picture; with `watch`, all of it if the chip reset."""
        if self._held:
            return
        if watch and self.was_reset():
            self.restore()
            return
        if not self._witness:  # a reset would not show, so compare everything
            self._stage_all(0)
        self._flush()
        for register in self._order:
            self._dirty[register] = 0
        self._restart = 0
        self._settle()

    def _flush(self) -> None:
        """Turn off what must be off, then write the dirty bits in the order of `_REGISTERS`."""
        wanted, dirty, enable = self._wanted, self._dirty, self._ENABLE
        stop = (self._restart | dirty[enable] & ~wanted[enable]) & self._BANKS
        if stop:
            dirty[enable] |= stop
            old = self._read(enable)
            if old & stop:
                self._update(enable, old, old & ~stop)
        for register in self._order:
            if dirty[register]:
                old = wanted[register] ^ 0xFF if register in self._BLIND else self._read(register)
                change = (old ^ wanted[register]) & dirty[register]
                if change:
                    self._update(register, old, old ^ change)

    def _update(self, register: int, old: int, new: int) -> None:
        """Write one changed register. Chips put their ordering and waiting rules here."""
        self._write(register, new)

    def _settle(self) -> None:
        """The chip matches the picture: note the steady banks and a witness to a reset."""
        self._steady = self._steady_banks()
        rows = self._REGISTERS
        for row in range(0, len(rows), 4):
            for register in range(rows[row], rows[row] + rows[row + 1]):
                moved = (self._wanted[register] ^ rows[row + 2]) & rows[row + 3]
                if moved:
                    self._witness = register << 16 | moved << 8 | rows[row + 2]
                    return
        self._witness = 0

    def _steady_banks(self) -> int:
        return self._wanted[self._ENABLE]
