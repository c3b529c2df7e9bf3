"""`chip.i2c_device`: raw register access that keeps the driver informed."""

from micropython import const

from . import core

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .core.fields import Part

    Readable = bytes | bytearray | memoryview
    Writable = bytearray | memoryview


class RegisterPort:
    """Looks like BusDevice's `I2CDevice`, on either kind of bus.

    What is written here joins the driver's picture, so later calls and `restore()` keep it.
    Flags read here are kept for `faults()`. A block goes out one register at a time.
    """

    def __init__(self, chip: "Part") -> None:
        self._chip = chip
        self._pointer = 0
        self.device_address = chip._picture.address

    def __enter__(self) -> "RegisterPort":
        return self

    def __exit__(self, *exception: object) -> None:
        pass

    def write(self, buffer: "Readable", *, start: int = 0, end: "int | None" = None) -> None:
        """Write a register address and any values that follow it."""
        picture = self._chip._picture
        data = buffer[start:end]
        self._pointer = data[0]
        for register, value in enumerate(data[1:], data[0]):
            picture.write(register, value)
            if register in core.table.registers(picture):
                # Read back, since the chip may ignore a write.
                unreadable = register in core.facts.of_chip(picture).flags
                known = value & 0x01 if unreadable else picture.read(register)
                clean = not (picture.held or any(picture.dirty))
                picture.stage(register, 0xFF, known)
                picture.before[register] = known
                picture.plain = False
                if clean:
                    picture.settle()

    def readinto(self, buffer: "Writable", *, start: int = 0, end: "int | None" = None) -> None:
        """Read from the register last addressed onwards."""
        picture = self._chip._picture
        for index in range(start, len(buffer) if end is None else end):
            register = self._pointer + index - start
            buffer[index] = picture.read(register)
            core.faults.keep(picture, register, buffer[index])

    def write_then_readinto(
        self,
        out_buffer: "Readable",
        in_buffer: "Writable",
        *,
        out_start: int = 0,
        out_end: "int | None" = None,
        in_start: int = 0,
        in_end: "int | None" = None,
    ) -> None:
        """Address a register, then read from it."""
        self.write(out_buffer, start=out_start, end=out_end)
        self.readinto(in_buffer, start=in_start, end=in_end)
