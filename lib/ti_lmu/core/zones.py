"""An LM3533 bank's PWM configuration: bit 0 turns PWM on, and the next five are the zones."""

from micropython import const

from .. import core
from .fields import FLAG, check

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..light import Light

_EVERYWHERE = const(0x3F)


def pwm_bits(light: "Light", pwm: bool) -> int:
    """Return the configuration for PWM off or on. If it is on already, its zones stay."""
    bits = core.codec.setting(light, "_pwm_bits").code()
    return core.codec.choose("pwm", pwm, FLAG) and (bits if bits & 0x01 else _EVERYWHERE)


def zones_in(bits: int) -> "tuple[int, ...]":
    """Return the zones in which a configuration applies PWM."""
    return tuple([zone for zone in range(5) if bits & 0x01 and bits & 2 << zone])


def bits_for(zones: "Iterable[int]") -> int:
    """Return the PWM configuration that applies PWM in some zones."""
    if not isinstance(zones, (tuple, list, set, range)):
        raise core.errors.wrong_type("pwm_zones", "a tuple of zones, 0 to 4", zones)
    bits = 0
    for zone in zones:
        bits |= 2 << check("each of pwm_zones", zone, 0, 4) | 0x01
    return bits
