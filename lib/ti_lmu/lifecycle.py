"""Starting, attaching to, resetting and stopping a chip. Borrowed: it does not stay in RAM."""

import time

from micropython import const

from .settings import apply
from .together import Released, refuse_if_held, release
from .units import choose

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_EIO = const(5)
_EBUSY = const(16)


def start(chip: "Any", i2c: "Any", address: "Any", reset: bool, settings: "dict[str, Any]") -> None:
    """Check the constructor's arguments, then reset the chip or attach to it."""
    chip._address = _check_address(chip, address)
    if hasattr(i2c, "try_lock"):
        from .busio_bus import BusioBus

        chip._bus = BusioBus(i2c, chip._address)
    elif hasattr(i2c, "writeto_mem"):
        chip._bus = i2c
    else:
        raise TypeError("i2c must be a machine.I2C or a busio.I2C, not %r" % (i2c,))
    if chip._pin is not None and not hasattr(chip._pin, "value"):
        raise TypeError("enable must be an output Pin or DigitalInOut, not %r" % (chip._pin,))
    choose("reset", reset, (False, True))

    chip._order = bytes(register for register, _ in _expand(chip._REGISTERS, 4))
    chip._wanted = bytearray(max(chip._order) + 1)
    chip._dirty = bytearray(len(chip._wanted))
    chip._buffer = bytearray(1)
    chip._claims = {}
    chip._held = False
    chip._restart = chip._steady = chip._witness = 0
    chip._settings = tuple(item for item in settings.items() if item[1] is not None)
    blank(chip)  # a bad setting fails here, before the chip or the pin is touched
    if reset:
        hard_reset(chip)
        chip.restore()
    else:
        _attach(chip)


def reset(chip: "Any") -> None:
    """Release every part, and bring the chip back to the constructor's settings."""
    refuse_if_held(chip, "reset()")
    _release_all(chip)
    blank(chip)
    hard_reset(chip)
    chip.restore()


def stop(chip: "Any") -> None:
    """Turn everything off, and make the chip and its parts unusable."""
    if chip._bus is chip._pin:  # stopped already
        return
    refuse_if_held(chip, "deinit()")
    if hasattr(chip, "_wind_down") and not chip.was_reset():
        chip._wind_down()
    if chip._pin is None:
        hard_reset(chip)
    else:
        _drive(chip._pin, False)
    _release_all(chip)
    chip._steady = 0
    chip._witness = 1  # so that was_reset() and every commit go to the bus, and fail there
    chip._bus = chip._pin = Released()


def blank(chip: "Any") -> None:
    """Make the picture that of a dark chip with the constructor's settings."""
    for register, value in _expand(chip._REGISTERS, 4) + _expand(chip._START, 3):
        chip._wanted[register] = value
    _stage_settings(chip)


def hard_reset(chip: "Any") -> None:
    """Reset the chip by its pin, if we have it, and over I2C."""
    chip._stage_all(chip._BANKS)
    if chip._pin is not None:
        _drive(chip._pin, False)
        time.sleep(0.002)
    _power_up(chip)
    try:
        for row in range(0, len(chip._RESET), 2):
            chip._write(chip._RESET[row], chip._RESET[row + 1])
    finally:  # a write that failed may still have arrived
        time.sleep(chip._WAIT)


def _attach(chip: "Any") -> None:
    _power_up(chip)
    for register in chip._order:
        # All ones stand for the unknown contents of a register that a read would change.
        chip._wanted[register] = 0xFF if register in chip._FLAGS else chip._read(register)
        chip._dirty[register] = 0
    chip._restart = 0
    chip._settle()
    found, steady = chip._wanted[:], chip._steady
    _stage_settings(chip)  # any that differ from the chip's go out with the first change
    if chip._wanted == found:
        chip._dirty = bytearray(len(found))
        chip._steady = steady


def _power_up(chip: "Any") -> None:
    if chip._pin is not None:
        _drive(chip._pin, True)
    time.sleep(chip._WAIT)
    try:
        chip._read(chip._ENABLE)
    except OSError as error:
        errno = error.args[0] if error.args and isinstance(error.args[0], int) else _EIO
        if errno == _EBUSY:
            raise
        raise OSError(  # noqa: B904 - MicroPython warns about "raise from"
            errno,
            "no %s answers at 0x%02x: check its supply, that its enable pin is high, "
            "and SDA, SCL and their pull-ups" % (type(chip).__name__, chip._address),
        )
    if hasattr(chip, "_identify"):
        chip._identify()


def _stage_settings(chip: "Any") -> None:
    chip._held = True
    try:
        apply(chip, chip._settings)
    finally:
        chip._held = False


def _release_all(chip: "Any") -> None:
    for part in chip._claims.values():
        release(part)
    chip._claims = {}


def _check_address(chip: "Any", address: "Any") -> int:
    if address is None:
        return chip._ADDRESSES[0]
    if type(address) is not int or address not in chip._ADDRESSES:
        legal = " or ".join(hex(each) for each in chip._ADDRESSES)
        given = hex(address) if type(address) is int else repr(address)
        raise ValueError("address must be %s (7 bits, without R/W), not %s" % (legal, given))
    return address


def _expand(rows: bytes, width: int) -> "list[tuple[int, int]]":
    """Turn rows that begin with first register, number and value into (register, value) pairs."""
    return [
        (rows[row] + offset, rows[row + 2])
        for row in range(0, len(rows), width)
        for offset in range(rows[row + 1])
    ]


def _drive(pin: "Any", high: bool) -> None:
    if callable(pin.value):
        pin.value(high)
    else:
        pin.value = high
