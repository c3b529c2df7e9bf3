"""The LM3632A's LCD bias rails, VPOS and VNEG."""

import time

from micropython import const

from .fields import FLAG, Field, Scale
from .settings import apply, decode, encode
from .units import choose, converter

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_CONFIG = const(0x0C)
_WAKE = const(0x80)
_AUTO_SEQUENCE = const(0x20)
_VPOS_EN = const(0x04)
_VNEG_EN = const(0x02)
_EXT_EN = const(0x01)
_ON = const(0x07)  # any of these lets a rail come up
_BOOST_LEVEL = const(0x0D)
_FLAGS_2 = const(0x10)
_VNEG_OVP = const(0x10)

_BOOST = Field("boost", _BOOST_LEVEL, 0x3F, Scale("V", 4.5, 0.05, 0x26))
_POSITIVE = Field("positive", 0x0E, 0x3F, Scale("V", 4, 0.05, 0x28))
_NEGATIVE = Field("negative", 0x0F, 0x3F, Scale("V", -4, -0.05, 0x28))


def claim(
    chip: "Any", positive: "Any", negative: "Any", boost: "Any", control: str, settings: "Any"
) -> "Bias":
    """Return a chip's rails, set up as asked. Rails that are on stay on."""
    choose("control", control, ("i2c", "pins", "wake"))
    if positive is None and negative is None:
        raise ValueError("give positive (4 to 6 V), negative (-6 to -4 V) or both")
    with chip.together():
        bias = chip._claims.setdefault("bias", Bias(chip))
        rails = largest = 0
        for field, volts, bit in (_POSITIVE, positive, _VPOS_EN), (_NEGATIVE, negative, _VNEG_EN):
            if volts is not None:
                chip._stage(*encode(field, bias, volts))
                largest = max(largest, abs(decode(field, bias)))
                rails |= bit
        chip._stage(*encode(_BOOST, bias, max(largest + 0.4, 4.5) if boost is None else boost))
        if decode(_BOOST, bias) < largest + 0.299:
            top = converter(_BOOST.spec[3])(0x26)
            raise ValueError("boost must be %g to %g V, not %r" % (largest + 0.3, top, boost))
        for field, bit in (_POSITIVE, _VPOS_EN), (_NEGATIVE, _VNEG_EN):
            if not rails & bit and abs(decode(field, bias)) + 0.299 > decode(_BOOST, bias):
                chip._stage(field.spec[1], 0x3F, 0)  # unused, but its pin could still raise it
        chip._claims["rails"] = _EXT_EN if control == "pins" else rails
        config = chip._wanted[_CONFIG]
        start = control != "i2c" or (config & _ON and not config & (_WAKE | _EXT_EN))
        chip._stage(_CONFIG, _WAKE, _WAKE if control == "wake" else 0)
        chip._stage(_CONFIG, _ON, chip._claims["rails"] if start else 0)
        apply(bias, settings.items())
    return bias


def update(chip: "Any", register: int, old: int, new: int) -> None:
    """Write a bias register, keeping the rails' order and waits."""
    if register == _CONFIG:
        _switch(chip, old, new)
        return
    if register != _BOOST_LEVEL:  # a rail takes a new voltage only while it is off
        config = chip._read(_CONFIG)
        chip._dirty[_CONFIG] |= _ON
        _switch(chip, config, config & ~_ON)
    chip._write(register, new)


def _switch(chip: "Any", old: int, new: int) -> None:
    """VPOS comes up 2 ms before VNEG and goes down 2 ms after it, unless the chip sequences."""
    if old & _ON and (old ^ new) & (_WAKE | _EXT_EN):  # a change of control goes through off
        chip._dirty[_CONFIG] |= _ON
        if new & _ON:
            _switch(chip, old, old & ~_ON)
            old &= ~_ON
    if (old ^ new) & _VPOS_EN and (old ^ new) & _VNEG_EN and not new & (_WAKE | _AUTO_SEQUENCE):
        old = new & ~_VNEG_EN | _VPOS_EN
        chip._write(_CONFIG, old)
        time.sleep(0.002)
    elif new & ~old & (_VNEG_EN | _EXT_EN):
        time.sleep(0.002)  # VNEG must have been off for 1 ms
    if new & ~old & _VNEG_EN:
        chip._collect_flags()
        chip._write(_CONFIG, new)
        time.sleep(0.003)
        chip._flags |= (chip._read(_FLAGS_2) & ~_VNEG_OVP) << 8  # its start-up can set that flag
    elif new != old:
        chip._write(_CONFIG, new)


class Bias:
    """The rails. Call `chip.bias()` again to change their voltages or their control."""

    _bank = 0

    auto_sequence = Field("auto_sequence", _CONFIG, _AUTO_SEQUENCE, FLAG)
    """Whether the chip orders the two rails itself."""
    discharge = Field("discharge", _CONFIG, 0x18, (False, "negative", "positive", True))
    """Which rails are pulled to ground when off: True, False, `"positive"` or `"negative"`."""
    ramp_time = Field("ramp_time", _CONFIG, 0x40, Scale("s", 0.0008, -0.0003, 1))
    """Seconds for VPOS to rise: 0.0005 or 0.0008."""

    def __init__(self, chip: "Any") -> None:
        self._chip = chip

    @property
    def positive(self) -> float:
        """VPOS in V. Read-only."""
        return decode(_POSITIVE, self, self._chip._fetch)

    @property
    def negative(self) -> float:
        """VNEG in V. Read-only."""
        return decode(_NEGATIVE, self, self._chip._fetch)

    @property
    def boost(self) -> float:
        """The supply of both rails in V. Read-only."""
        return decode(_BOOST, self, self._chip._fetch)

    @property
    def control(self) -> str:
        """`"i2c"`, `"pins"` or `"wake"`. Read-only."""
        if self._chip._claims["rails"] == _EXT_EN:
            return "pins"
        return "wake" if self._chip._fetch(_CONFIG) & _WAKE else "i2c"

    @property
    def enabled(self) -> bool:
        """Whether the rails are on, or in the hands of the pins. Read-only."""
        return bool(self._chip._fetch(_CONFIG) & _ON)

    def on(self) -> None:
        """Turn the rails on; under `"pins"` or `"wake"`, let the pins do so."""
        self._chip._stage(_CONFIG, _ON, self._chip._claims["rails"])
        self._chip._commit()

    def off(self) -> None:
        """Turn the rails off, whatever the pins say."""
        self._chip._stage(_CONFIG, _ON, 0)
        self._chip._commit()
