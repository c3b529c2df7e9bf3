"""Facts of the LM3633."""

from micropython import const

from ..core.facts import ChipFacts, Outputs
from ..core.fields import Field

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..core.keywords import Mapping
    from ..core.picture import Picture

_HVLED_BANKS = const(0x10)
_LVLED_BANKS = const(0x11)
_RUN_RAMPS = const((0x1C, 0x1C, 0x1C, 0x1D, 0x1D, 0x1D))
_BRIGHTNESS_CONFIG = const(0x1F)
_PATTERN_ENABLE = const(0x2C)


class _Strings(Outputs):
    routes = (
        (_HVLED_BANKS, 0x01, "AB"),
        (_HVLED_BANKS, 0x02, "AB"),
        (_HVLED_BANKS, 0x04, "AB"),
    )
    mapping: "Field[Mapping]" = Field(
        "mapping", _BRIGHTNESS_CONFIG, 0x01, ("exponential", "linear")
    )
    full = 2047
    # A fade takes the bank's own pair, and so leaves the other backlight alone.
    ramps = ("startup_time", "shutdown_time", "startup_time", "shutdown_time")
    ramp_select = ("ramp", 1)
    afterglow = static_routes = True


class _Leds(Outputs):
    routes = (
        (_LVLED_BANKS, 0x00, "C"),
        (_LVLED_BANKS, 0x02, "CD"),
        (_LVLED_BANKS, 0x04, "CE"),
        (_LVLED_BANKS, 0x00, "F"),
        (_LVLED_BANKS, 0x10, "FG"),
        (_LVLED_BANKS, 0x20, "FH"),
    )
    mapping: "Field[Mapping]" = Field(
        "mapping", _BRIGHTNESS_CONFIG, 0x02, ("exponential", "linear")
    )
    current = 5
    pwm = ""
    fades = (
        Field("fade_in_time", _RUN_RAMPS, 0x70, ()),
        Field("fade_out_time", _RUN_RAMPS, 0x07, ()),
    )
    afterglow = static_routes = True


class Facts(ChipFacts):
    """The LM3633."""

    outputs = {"HVLED": _Strings, "LVLED": _Leds}
    lows = {0x53: 0x44, 0x63: 0x45, 0x73: 0x46, 0x83: 0x47, 0x93: 0x48, 0xA3: 0x49}

    def driven(self, picture: "Picture") -> int:
        return picture.wanted[_PATTERN_ENABLE]
