"""The LM3533's production tests, by section 7.4.10."""

from micropython import const

from ..lm3533_backlight import LM3533Backlight
from ..lm3533_indicator import LM3533Indicator
from . import banks

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..core.picture import Picture

_BOOST = const(0x2C)
_CHARGE_PUMP = const(0x26)
_FAULT_ENABLE = const(0xB2)


def run(picture: "Picture") -> "dict[str, str]":
    """Test all seven outputs."""
    strings = banks.Outputs(LM3533Backlight, ((1, 2),), opens=0xB0, shorts=0xB1)
    leds = banks.Outputs(LM3533Indicator, ((1, 2, 3, 4, 5),), opens=0xB0, shorts=0xB1, lowest_bit=2)
    return banks.run(picture, (_BOOST, _CHARGE_PUMP, _FAULT_ENABLE), strings, leds)
