"""Other kinds of bus, behind the two `machine.I2C` methods that the drivers use."""

from micropython import const

from .. import core
from .device import time  # type: ignore[attr-defined]  # importing it anew searches the drive

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    import busio
    import machine

_EIO = const(5)
_EBUSY = const(16)
_LOCK_TRIES = const(5000)  # 0.1 ms apart, to catch a short gap between another thread's turns


class BusioBus:
    """A `busio.I2C`, through BusDevice. It waits for the lock for half a second at most."""

    def __init__(self, i2c: "busio.I2C", address: int) -> None:
        from adafruit_bus_device.i2c_device import I2CDevice

        self._i2c = i2c
        self._address = address
        self._device = I2CDevice(i2c, address, False)  # its probe upsets some hosts
        self._try_lock = i2c.try_lock
        self._unlock = i2c.unlock
        self._register = bytearray(1)

    def writeto(self, address: int, message: bytearray, stop: bool = True) -> int:
        """Write a register; or, without `stop`, name the one to read."""
        if stop:
            self._transfer(message, None)
        else:
            self._register[0] = message[0]
        return len(message)

    def readfrom_into(self, address: int, byte: bytearray) -> None:
        """Read the register that was named."""
        self._transfer(self._register, byte)

    def _transfer(self, message: bytearray, answer: "bytearray | None") -> None:
        try:
            self._lock()
            try:
                if answer is None:
                    self._device.write(message)
                else:
                    self._device.write_then_readinto(message, answer)
            except OSError as error:
                if error.errno == _EBUSY:  # Linux lets the probe's read pass, and refuses a write
                    raise core.errors.address_held(self._address)  # noqa: B904 - as below
                raise
            finally:
                self._switch(self._unlock)
        except RuntimeError as error:  # how adafruit_bitbangio reports a refused byte
            raise OSError(_EIO, str(error))  # noqa: B904 - MicroPython warns about "raise from"

    def _lock(self) -> None:
        for _ in range(_LOCK_TRIES):  # "with I2CDevice" would wait for ever
            if self._switch(self._try_lock):
                return
            time.sleep(0.0001)
        raise core.errors.bus_locked()

    def _switch(self, action: "Callable[[], bool | None]") -> "bool | None":
        """Lock or unlock. A TCA9548A's channel writes to do so, and if that fails stays locked."""
        try:
            return action()
        except Exception:
            multiplexer = getattr(self._i2c, "tca", None)
            if multiplexer:
                multiplexer.i2c.unlock()
            raise


class MemoryBus:
    """A bus that has only `writeto_mem` and `readfrom_mem_into`, such as a user's own mock."""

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
