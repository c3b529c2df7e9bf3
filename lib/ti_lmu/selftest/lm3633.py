"""The LM3633's production tests, by section 7.4.4."""

from micropython import const

from ..lm3633_backlight import LM3633Backlight
from ..lm3633_indicator import LM3633Indicator
from . import banks

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..core.picture import Picture

_BOOST = const(0x2D)
_CHARGE_PUMP = const(0x2A)
_FAULT_ENABLE = const(0xB4)


def run(picture: "Picture") -> "dict[str, str]":
    """Test all nine outputs."""
    strings = banks.Outputs(LM3633Backlight, ((1, 2, 3),), opens=0xB0, shorts=0xB2)
    leds = banks.Outputs(LM3633Indicator, ((1, 2, 3), (4, 5, 6)), opens=0xB1, shorts=0xB3)
    return banks.run(picture, (_BOOST, _CHARGE_PUMP, _FAULT_ENABLE), strings, leds)
