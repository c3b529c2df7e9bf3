"""A `busio.I2C` behind the two `machine.I2C` methods that the drivers use."""

import time

from adafruit_bus_device.i2c_device import I2CDevice
from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    import busio

_EBUSY = const(16)
_LOCK_TRIES = const(50)  # 10 ms apart


class BusioBus:
    """One-byte register transfers through BusDevice, with a bounded wait for the lock."""

    def __init__(self, i2c: "busio.I2C", address: int) -> None:
        self._i2c = i2c
        self._device = I2CDevice(i2c, address, False)  # its probe upsets some hosts
        self._message = bytearray(2)

    def writeto_mem(self, address: int, register: int, buffer: bytearray) -> None:
        """Write `buffer[0]` to a register."""
        self._lock()
        try:
            self._message[0] = register
            self._message[1] = buffer[0]
            self._device.write(self._message)
        finally:
            self._i2c.unlock()

    def readfrom_mem_into(self, address: int, register: int, buffer: bytearray) -> None:
        """Read a register into `buffer`."""
        self._lock()
        try:
            self._message[0] = register
            self._device.write_then_readinto(self._message, buffer, out_end=1)
        finally:
            self._i2c.unlock()

    def _lock(self) -> None:
        # "with I2CDevice" would wait for ever.
        for _ in range(_LOCK_TRIES):
            if self._i2c.try_lock():
                return
            time.sleep(0.01)
        raise OSError(_EBUSY, "the I2C bus is locked: call i2c.unlock() after i2c.try_lock()")
