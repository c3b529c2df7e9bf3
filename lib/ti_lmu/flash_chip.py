"""What the LM3632A and LM3639A share: one backlight, and a flash that must not fire by accident.

Their enable register holds the backlight's bit beside the flash's, and the chip clears FLASH_EN
by itself while FLASH_MODE stays set. So the picture never holds flash mode, and no commit can
begin a flash: only `Flash.fire` and `Flash.arm` write both bits.
"""

import time

from micropython import const

from .chip import Chip

_IO_CONTROL = const(0x09)
_STROBE_EN = const(0x10)
_STROBE_POLARITY = const(0x20)
_ENABLES = const(0x0A)
_BACKLIGHT_EN = const(0x01)
_FLASH_EN = const(0x02)
_FLASH_MODE = const(0x04)
_FLASHING = const(0x06)
_SOFTWARE_RESET = const(0x80)


class FlashChip(Chip):
    """A chip with a backlight and a camera flash."""

    _ENABLE = _ENABLES
    _BANKS = _BACKLIGHT_EN | _FLASHING
    _BITS = b"\x01"
    _RESET = b"\x0a\x80"

    def _collect_flags(self) -> None:
        for index in range(len(self._FLAGS)):
            self._flags |= self._read(self._FLAGS[index]) << 8 * index

    def _flush(self) -> None:
        wanted = self._wanted[_ENABLES] & ~_SOFTWARE_RESET
        if wanted & _FLASH_MODE:  # learnt by attaching, or from a raw write
            wanted &= ~_FLASHING
        # What the chip has turned off stays off, unless this call is about it.
        stopped = ~(self._read(_ENABLES) | self._dirty[_ENABLES]) & (_BACKLIGHT_EN | _FLASH_EN)
        self._wanted[_ENABLES] = wanted & ~stopped
        super()._flush()

    def _stage_all(self, restart: int) -> None:
        super()._stage_all(restart)
        self._dirty[_ENABLES] |= restart  # a reset is not the chip turning things off

    def _update(self, register: int, old: int, new: int) -> None:
        if register == _ENABLES:
            if new & ~old & (_BACKLIGHT_EN | _FLASH_EN):
                self._collect_flags()  # after a fault, the chip restarts only once they are read
            if old & new & _FLASHING != _FLASHING:
                new &= ~_FLASH_MODE
            elif not self._read(_IO_CONTROL) & _STROBE_EN:
                self._await_flash()  # writing the bits back as it ends would fire it again
                new &= ~_FLASHING
        elif register == _IO_CONTROL and (old ^ new) & (_STROBE_EN | _STROBE_POLARITY):
            enable = self._read(_ENABLES)
            if enable & _FLASHING == _FLASHING:  # this change would fire an armed flash
                self._write(_ENABLES, enable & ~_FLASHING)
        self._write(register, new)

    def _await_flash(self) -> None:
        for _ in range(120):  # a flash lasts 1.024 s at most
            if not self._read(_ENABLES) & _FLASH_EN:
                return
            time.sleep(0.01)
