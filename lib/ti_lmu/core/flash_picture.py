"""What the LM3632A and LM3639A share: a flash that must not fire by accident.

Their enable register holds the backlight's bit beside the flash's, and the chip clears FLASH_EN
by itself while FLASH_MODE stays set. So the picture never holds flash mode, and no commit can
begin a flash: only `Flash.fire` and `Flash.arm` write both bits.
"""

import time

from micropython import const

from .picture import Picture

_IO_CONTROL = const(0x09)
_STROBE_EN = const(0x10)
_STROBE_POLARITY = const(0x20)
_ENABLE = const(0x0A)
_BACKLIGHT_EN = const(0x01)
_FLASH_EN = const(0x02)
_FLASH_MODE = const(0x04)
_FLASHING = const(0x06)
_SOFTWARE_RESET = const(0x80)


class FlashPicture(Picture):
    """The registers of a chip with one backlight and a camera flash."""

    ENABLE = _ENABLE
    BANKS = _BACKLIGHT_EN | _FLASHING
    RESET = (_ENABLE, _SOFTWARE_RESET)
    BLIND = (0x04, 0x05)  # brightness, whose two registers depend on each other
    FLAGS: "tuple[int, ...]"  # the fault flags' registers

    def collect_flags(self) -> None:
        """Read the fault flags, which clears them, and keep them in `flags`."""
        for place in range(len(self.FLAGS)):
            self.flags |= self.read(self.FLAGS[place]) << 8 * place

    def fetch(self, register: int) -> int:
        """Read for a getter. Only the chip knows of a flash that this block has not touched."""
        if register != _ENABLE or not self.held or (self.dirty[_ENABLE] | self.paused) & _FLASHING:
            return super().fetch(register)
        return self.wanted[_ENABLE] & ~_FLASHING | self.read(_ENABLE) & _FLASHING

    def flush(self) -> None:
        """Leave off what the chip has turned off, unless this call is about it."""
        wanted = self.wanted[_ENABLE] & ~_SOFTWARE_RESET
        if wanted & _FLASH_MODE:  # learnt by attaching, or from a raw write
            wanted &= ~_FLASHING
        stopped = ~(self.read(_ENABLE) | self.dirty[_ENABLE]) & (_BACKLIGHT_EN | _FLASH_EN)
        if wanted & ~stopped != self.wanted[_ENABLE]:
            self.doubt(_ENABLE, _SOFTWARE_RESET)  # the witness may be among these bits
            self.wanted[_ENABLE] = wanted & ~stopped
        super().flush()

    def update(self, register: int, old: int, new: int) -> None:
        """Write a register without firing a flash."""
        if register == _ENABLE:
            if new & ~old & (_BACKLIGHT_EN | _FLASH_EN):
                self.collect_flags()  # after a fault, the chip restarts only once they are read
            if old & new & _FLASHING != _FLASHING:
                new &= ~_FLASH_MODE
            elif not self.read(_IO_CONTROL) & _STROBE_EN:
                # Writing the bits back as the flash ends would fire it again. It lasts 1.024 s.
                for _ in range(120):
                    if self.read(_ENABLE) & _FLASH_EN:
                        time.sleep(0.01)
                    else:
                        break
                new &= ~_FLASHING
        elif register == _IO_CONTROL and (old ^ new) & (_STROBE_EN | _STROBE_POLARITY):
            enable = self.read(_ENABLE)
            if enable & _FLASHING == _FLASHING:  # this change would fire an armed flash
                self.write(_ENABLE, enable & ~_FLASHING)
        self.write(register, new)
