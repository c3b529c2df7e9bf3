"""The LM3632A's LCD bias rails, VPOS and VNEG."""

from micropython import const

from . import core
from .core.batch import Batch
from .core.codec import choose, code_for, value_of
from .core.fields import FLAG, Field, Scale, check

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Mapping

    from .core.keywords import Control, Discharge
    from .core.picture import Picture

_CONFIG = const(0x0C)
_WAKE = const(0x80)
_FAST_RAMP = const(0x40)
_AUTO_SEQUENCE = const(0x20)
_DISCHARGE = const(0x18)
_VPOS_EN = const(0x04)
_VNEG_EN = const(0x02)
_EXT_EN = const(0x01)
_ON = const(0x07)  # any of these lets a rail come up
_BOOST = const(0x0D)
_VPOS = const(0x0E)
_VNEG = const(0x0F)
# The boost's codes start 10 steps of 50 mV above the rails'. It needs 6 to spare, and takes 8.
_LEAST_HEADROOM = const(6 - 10)
_USUAL_HEADROOM = const(8 - 10)

_RAIL_VOLTS = Scale("V", 4, 0.05, 0x28)
_BOOST_VOLTS = Scale("V", 4.5, 0.05, 0x26)


def claim(
    picture: "Picture",
    volts: "tuple[float | None, float | None]",
    boost: "float | None",
    control: object,
    settings: "Mapping[str, object]",
) -> "Bias":
    """Return a chip's rails, set up as asked. Rails that are on stay on."""
    config = picture.wanted[_CONFIG]
    first = "bias" not in picture.parts
    inherited = first and config & _ON  # from an earlier program
    if control is ...:
        control = _control(config) if inherited else "i2c"
    choose("control", control, ("i2c", "pins", "wake"))
    with Batch(picture):
        bias: Bias = picture.parts.setdefault("bias", Bias(picture))  # type: ignore[assignment]
        if first and picture.found and not inherited:
            core.table.stage_start(picture, _CONFIG)
        rails = _stage_voltages(picture, volts, boost, inherited)
        picture.notes["rails"] = _EXT_EN if control == "pins" else rails
        if control == "i2c":
            on = config & _ON and _control(config) == "i2c"
        else:
            on = not picture.notes.get("rails off")
        if not (control == "pins" and on and _control(config) == "pins"):
            picture.stage(_CONFIG, _ON, picture.notes["rails"] if on else 0)
        picture.stage(_CONFIG, _WAKE, _WAKE if control == "wake" else 0)
        core.settings.apply(bias, settings)
    return bias


def _control(config: int) -> "Control":
    return "wake" if config & _WAKE else "pins" if config & _EXT_EN else "i2c"


def _stage_voltages(
    picture: "Picture", volts: "tuple[float | None, float | None]", boost: "float | None", keep: int
) -> int:
    """Stage the three voltages, and return the enable bits of the rails in use."""
    positive, negative = volts
    codes = {}
    if positive is not None:
        codes[_VPOS] = code_for(_RAIL_VOLTS, "positive", positive)
    if negative is not None:
        codes[_VNEG] = code_for(_RAIL_VOLTS, "negative", -check("negative", negative, -6, -4, "V"))
    if not codes:
        raise core.errors.no_rails()
    largest = max(codes.values())
    supply = min(picture.wanted[_BOOST], _BOOST_VOLTS.top)
    if boost is not None:
        least = max(_BOOST_VOLTS.first, value_of(_RAIL_VOLTS, largest) + 0.3)
        supply = code_for(_BOOST_VOLTS, "boost", boost)
        if supply < largest + _LEAST_HEADROOM:
            raise core.errors.out_of_range("boost", boost, least, 6.4, "V", True)
    elif not keep or supply < largest + _LEAST_HEADROOM:
        supply = max(largest + _USUAL_HEADROOM, 0)
    picture.stage(_BOOST, 0x3F, supply)
    for register in _VPOS, _VNEG:
        if register in codes:
            picture.stage(register, 0x3F, codes[register])
        elif supply < picture.wanted[register] + _LEAST_HEADROOM:
            picture.stage(register, 0x3F, 0)  # unused, but its pin could still raise it
    return (_VPOS in codes) * _VPOS_EN | (_VNEG in codes) * _VNEG_EN


class Bias:
    """The rails. Call `chip.bias()` again to change their voltages or their control."""

    _bank = _bit = 0

    auto_sequence: "Field[bool]" = Field("auto_sequence", _CONFIG, _AUTO_SEQUENCE, FLAG)
    """Whether the chip orders the two rails itself."""
    discharge: "Field[Discharge]" = Field(
        "discharge", _CONFIG, _DISCHARGE, (False, "negative", "positive", True)
    )
    """Which rails are pulled to ground when off: True, False, `"positive"` or `"negative"`."""

    def __init__(self, picture: "Picture") -> None:
        self._picture = picture

    @property
    def ramp_time(self) -> float:
        """Seconds for VPOS to rise: 0.0005 or 0.0008."""
        return 0.0005 if self._picture.fetch(_CONFIG) & _FAST_RAMP else 0.0008

    @ramp_time.setter
    def ramp_time(self, seconds: float) -> None:
        fast = check("ramp_time", seconds, 0, 0.0008, "s") < 0.000649
        self._picture.stage(_CONFIG, _FAST_RAMP, fast and 0xFF)
        self._picture.commit()

    @property
    def positive(self) -> float:
        """VPOS in V. Read-only."""
        return value_of(_RAIL_VOLTS, self._picture.fetch(_VPOS) & 0x3F)

    @property
    def negative(self) -> float:
        """VNEG in V. Read-only."""
        return -value_of(_RAIL_VOLTS, self._picture.fetch(_VNEG) & 0x3F)

    @property
    def boost(self) -> float:
        """The supply of both rails in V. Read-only."""
        return value_of(_BOOST_VOLTS, self._picture.fetch(_BOOST) & 0x3F)

    @property
    def control(self) -> "Control":
        """`"i2c"`, `"pins"` or `"wake"`. Read-only."""
        if self._picture.notes["rails"] == _EXT_EN:
            return "pins"
        return "wake" if self._picture.fetch(_CONFIG) & _WAKE else "i2c"

    @property
    def enabled(self) -> bool:
        """Whether the rails are on, or in the hands of the pins. Read-only."""
        return bool(self._picture.fetch(_CONFIG) & _ON)

    def on(self) -> None:
        """Turn the rails on; under `"pins"` or `"wake"`, let the pins do so."""
        picture = self._picture
        picture.stage(_CONFIG, _ON, picture.notes["rails"])
        picture.commit()
        picture.notes["rails off"] = False

    def off(self) -> None:
        """Turn the rails off, whatever the pins say, until `on()`."""
        picture = self._picture
        picture.notes["rails off"] = True
        picture.stage(_CONFIG, _ON, 0)
        picture.commit()
