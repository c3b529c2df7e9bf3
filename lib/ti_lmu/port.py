"""`chip.i2c_device`: raw register access that keeps the driver informed."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .chip import Chip


class RegisterPort:
    """Looks like BusDevice's `I2CDevice`, on either kind of bus.

    What is written here joins the driver's picture, so later calls and `restore()` keep it.
    Flags read here are kept for `faults()`. A block goes out one register at a time.
    """

    def __init__(self, chip: "Chip") -> None:
        self._chip = chip
        self._pointer = 0
        self.device_address = chip._address

    def __enter__(self) -> "RegisterPort":
        return self

    def __exit__(self, *exception: object) -> None:
        pass

    def write(self, buffer: "Any", *, start: int = 0, end: "int | None" = None) -> None:
        """Write a register address and any values that follow it."""
        chip = self._chip
        data = buffer[start:end]
        self._pointer = data[0]
        for register, value in enumerate(data[1:], data[0]):
            chip._write(register, value)
            if register in chip._order:
                # Read back, since the chip may ignore a write.
                chip._wanted[register] = value if register in chip._FLAGS else chip._read(register)
                chip._dirty[register] = 0
                if not (chip._held or any(chip._dirty)):
                    chip._settle()

    def readinto(self, buffer: "Any", *, start: int = 0, end: "int | None" = None) -> None:
        """Read from the register last addressed onwards."""
        from .faults import keep

        for index in range(start, len(buffer) if end is None else end):
            register = self._pointer + index - start
            buffer[index] = self._chip._read(register)
            keep(self._chip, register, buffer[index])

    def write_then_readinto(
        self,
        out_buffer: "Any",
        in_buffer: "Any",
        *,
        out_start: int = 0,
        out_end: "int | None" = None,
        in_start: int = 0,
        in_end: "int | None" = None,
    ) -> None:
        """Address a register, then read from it."""
        self.write(out_buffer, start=out_start, end=out_end)
        self.readinto(in_buffer, start=in_start, end=in_end)
