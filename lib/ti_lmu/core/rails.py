"""The order and the waits of the LM3632A's bias rails."""

import time

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .flash_picture import FlashPicture

_CONFIG = const(0x0C)
_WAKE = const(0x80)
_AUTO_SEQUENCE = const(0x20)
_VPOS_EN = const(0x04)
_VNEG_EN = const(0x02)
_BOTH = const(0x06)
_EXT_EN = const(0x01)
_ON = const(0x07)
_BOOST = const(0x0D)
_VPOS = const(0x0E)
_FLAGS_2 = const(0x10)
_VNEG_OVP = const(0x10)
_GAP = 0.002  # seconds between the rails, and more than the 1 ms that VNEG must stay off


def update(picture: "FlashPicture", register: int, old: int, new: int) -> None:
    """Write a bias register. Rails that leave or change go down first; the others stay up."""
    if register == _CONFIG:
        _switch(picture, old, new)
        return
    wanted = picture.wanted[_CONFIG]
    down = 0 if wanted & _EXT_EN else _ON & ~wanted
    if register != _BOOST:  # a rail takes a new voltage only while it is off
        down |= _EXT_EN | (_VPOS_EN if register == _VPOS else _VNEG_EN)
    config = picture.read(_CONFIG)
    if config & _EXT_EN & down and not config & _WAKE:
        down = _ON  # the pins switch both, and the bits behind them must not take over
    picture.doubt(_CONFIG, _ON)
    _switch(picture, config, config & ~down)
    picture.write(register, new)


def _switch(picture: "FlashPicture", old: int, new: int) -> None:
    """VPOS comes up before VNEG and goes down after it, unless the chip or the pins sequence."""
    if old == new:
        return
    if not new & (_AUTO_SEQUENCE | _EXT_EN) and (old & _BOTH, new & _BOTH) in ((0, 6), (6, 0)):
        picture.write(_CONFIG, (new if new & _BOTH else old) & ~_VNEG_EN)
        time.sleep(_GAP)
    elif new & ~old & (_VNEG_EN | _EXT_EN) or (old ^ new) & _WAKE:
        time.sleep(_GAP)
    if new & ~old & _VNEG_EN:
        picture.collect_flags()
        picture.write(_CONFIG, new)
        time.sleep(0.003)
        picture.flags |= (
            picture.read(_FLAGS_2) & ~_VNEG_OVP
        ) << 8  # its start-up can set that flag
    else:
        picture.write(_CONFIG, new)
        if old & ~new & _VNEG_EN:
            time.sleep(_GAP)
