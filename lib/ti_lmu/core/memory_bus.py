"""A bus that has only `writeto_mem` and `readfrom_mem_into`, such as a user's own mock."""

from micropython import const

from .. import core

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    import machine


class MemoryBus:
    """Stands behind the two `machine.I2C` methods that the drivers use."""

    def __init__(self, i2c: "machine.I2C") -> None:
        if not hasattr(i2c, "writeto_mem"):
            raise core.errors.no_bus(i2c)
        self._i2c = i2c
        self._register = 0
        self._byte = bytearray(1)

    def writeto(self, address: int, message: bytearray, stop: bool = True) -> int:
        """Write a register; or, without `stop`, name the one to read."""
        if stop:
            self._byte[0] = message[1]
            self._i2c.writeto_mem(address, message[0], self._byte)
        else:
            self._register = message[0]
        return len(message)

    def readfrom_into(self, address: int, byte: bytearray) -> None:
        """Read the register that was named."""
        self._i2c.readfrom_mem_into(address, self._register, byte)
