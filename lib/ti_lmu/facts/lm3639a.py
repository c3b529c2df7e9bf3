"""Facts of the LM3639A."""

from micropython import const

from ..core.fields import Field
from .flashing import FlashFacts, OneBank

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..core.keywords import Mapping

_CONFIG_1 = const(0x02)


class _Strings(OneBank):
    mapping: "Field[Mapping]" = Field("mapping", _CONFIG_1, 0x10, ("exponential", "linear"))
    full = 127
    stepped = True


class Facts(FlashFacts):
    """The LM3639A."""

    outputs = {"BLED": _Strings}
    flags = (0x0B,)
    faults = (
        "thermal_shutdown backlight_short flash_led_short tx_interrupt "
        "low_input_voltage flash_output_short flash_ovp backlight_ovp"
    )
