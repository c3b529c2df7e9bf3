"""A light as the hardware of a JLed: `JLed(hal=JLedHAL(light))`."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..light import Light


class JLedHAL:
    """Passes JLed's values to a light. Its fades are curved already: use a linear mapping."""

    def __init__(self, light: "Light") -> None:
        self._light = light
        self._last = -1

    def analog_write(self, value: int) -> None:
        """Set the light to `value`, 0 to 255, of its `max_level`. A repeat costs no transfer."""
        if value != self._last:
            self._light.level = (value * self._light.max_level + 254) // 255
            self._last = value

    def deinit(self) -> None:
        """Turn the light off."""
        self.analog_write(0)
