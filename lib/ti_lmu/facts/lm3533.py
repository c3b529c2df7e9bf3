"""Facts of the LM3533."""

from micropython import const

from .. import core
from ..core.facts import ChipFacts, Outputs
from ..core.fields import Field

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..core.keywords import Mapping
    from ..core.picture import Picture
    from ..light import Light

_OUTPUTS_1 = const(0x10)
_OUTPUTS_2 = const(0x11)
_AB_CONFIG = const(0x1A)
_ZONE = const(0x34)


class _Banks(Outputs):
    curve = "exponential40"
    pwm = "_pwm_bits"
    afterglow = True


class _Strings(_Banks):
    routes = ((_OUTPUTS_1, 0x01, "AB"), (_OUTPUTS_1, 0x02, "AB"))
    mapping: "Field[Mapping]" = Field(
        "mapping", _AB_CONFIG, (0x02, 0x08), ("exponential", "linear")
    )


class _Leds(_Banks):
    routes = (
        (_OUTPUTS_1, 0x0C, "CDEF"),
        (_OUTPUTS_1, 0x30, "CDEF"),
        (_OUTPUTS_1, 0xC0, "CDEF"),
        (_OUTPUTS_2, 0x03, "CDEF"),
        (_OUTPUTS_2, 0x0C, "CDEF"),
    )
    mapping: "Field[Mapping]" = Field("mapping", range(0x1B, 0x1F), 0x04, ("exponential", "linear"))
    current = 5
    fades = (
        Field("fade_in_time", range(0x74, 0xB0, 0x10), 0x07, ()),
        Field("fade_out_time", range(0x75, 0xB0, 0x10), 0x07, ()),
    )


class Facts(ChipFacts):
    """The LM3533."""

    outputs = {"HVLED": _Strings, "LVLED": _Leds}
    flags = (_ZONE,)
    lows = {0x73: 0x42, 0x83: 0x43, 0x93: 0x44, 0xA3: 0x45}

    def driven(self, picture: "Picture") -> int:
        return ~picture.steady_banks()

    def carry_over(self, old: "Light", new: "Light") -> None:
        core.mappers.carry_over(old._picture, old._bit, new._bit)
