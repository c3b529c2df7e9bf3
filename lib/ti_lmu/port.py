"""`chip.i2c_device`: raw register access that keeps the driver informed."""

from micropython import const

from . import core

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .core import Part
    from .core.device import Device

    Readable = bytes | bytearray | memoryview
    Writable = bytearray | memoryview


class RegisterPort:
    """Looks like BusDevice's `I2CDevice`, on either kind of bus.

    What is written here joins the driver's cache, so later calls and `restore()` keep it.
    Flags read here are kept for `faults()`. A block goes out one register at a time.
    """

    def __init__(self, chip: "Part") -> None:
        self._chip = chip
        self._pointer = 0
        self.device_address = chip._device.address

    def __enter__(self) -> "RegisterPort":
        return self

    def __exit__(self, *exception: object) -> None:
        pass

    def write(self, buffer: "Readable", *, start: int = 0, end: "int | None" = None) -> None:
        """Write a register address and any values that follow it."""
        device = self._chip._device
        data = buffer[start:end]
        self._pointer = data[0]
        for register, value in enumerate(data[1:], data[0]):
            device.write(register, value)
            if register in list(device.order):
                # Read back, since the chip may ignore a write.
                volatile = register in device.VOLATILE
                _learn(device, register, value & 0x01 if volatile else device.read(register))

    def readinto(self, buffer: "Writable", *, start: int = 0, end: "int | None" = None) -> None:
        """Read from the register last addressed onwards."""
        device = self._chip._device
        for index in range(start, len(buffer) if end is None else end):
            register = self._pointer + index - start
            buffer[index] = value = device.read(register)
            if device.FAULTS and register in device.VOLATILE:
                device.flags |= value << 8 * device.VOLATILE.index(register)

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


def _learn(device: "Device", register: int, value: int) -> None:
    clean = not (device.lost or device.depth or any(device.dirty))
    device.stage(register, 0xFF, value)
    device.learn(register, value)
    device.as_reset = False
    for ramp in device.ramps.ramps.values() if device.ramps else ():
        if ramp.setting.register == register:
            ramp.user = ramp.code()
    for bank in device.banks:
        core.attach.notice_ramps(bank)
    if clean:
        device.mark_clean(0 if device.ramps else device.steady_banks())
