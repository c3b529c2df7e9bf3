"""A light as the hardware of a JLed: `JLed(hal=JLedHAL(light))`."""

from micropython import const

from . import show

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..light import Light


class JLedHAL:
    """Passes JLed's values to a light. Its fades are curved already: use a linear mapping."""

    def __init__(self, light: "Light") -> None:
        self._light = light

    def analog_write(self, value: int) -> None:
        """Set the light to `value`, 0 to 255, of its `max_level`. A repeat costs no transfer."""
        show(self._light, (value * self._light.max_level + 254) // 255)

    def deinit(self) -> None:
        """Turn the light off."""
        self.analog_write(0)
