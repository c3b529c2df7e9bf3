"""Facts of the LM3632A."""

from micropython import const

from ..core.fields import Field
from .flashing import FlashFacts, OneBank

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..core.keywords import Mapping
    from ..core.picture import Picture

_CONFIG_1 = const(0x02)
_BIAS_CONFIG = const(0x0C)
_WAKE = const(0x80)
_RAILS_ON = const(0x07)


class _Strings(OneBank):
    mapping: "Field[Mapping]" = Field("mapping", _CONFIG_1, 0x10, ("exponential", "linear"))
    curve = "exponential500"
    full = 2047
    span = (0.0378055, 25)


class Facts(FlashFacts):
    """The LM3632A."""

    outputs = {"BLED": _Strings}
    flags = (0x0B, 0x10)
    faults = (
        "thermal_shutdown - flash_led_short tx_interrupt "
        "low_input_voltage flash_output_short flash_ovp backlight_ovp "
        "backlight_ocp flash_ocp vneg_short vpos_short vneg_ovp bias_ovp"
    )

    def withdraw(self, picture: "Picture") -> None:
        if picture.dirty[_BIAS_CONFIG]:  # a rail that was down stays down
            before = picture.before[_BIAS_CONFIG]
            up = 0 if before & ~picture.wanted[_BIAS_CONFIG] & _WAKE else before
            picture.wanted[_BIAS_CONFIG] &= up | ~_RAILS_ON
        super().withdraw(picture)
