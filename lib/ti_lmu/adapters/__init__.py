"""Adapters for other LED libraries. Import the one that you need."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..light import Light


def show(light: "Light", level: int) -> None:
    """Set a level, unless the light is known to have it: these libraries repeat themselves."""
    bank = light._bank
    device = bank.device
    if device.steady & bank.bit:
        known = bank.code(device.cached) == level
    else:  # dark, or in a pattern, or with changes waiting
        dark = not bank.is_on(device.cached) or not (bank.code(device.cached) or bank.ENGINE)
        known = dark and not level and not (device.lost or any(device.dirty))
    if not known:
        light.level = level
