"""The enable pin, HWEN or EN."""

import time

from micropython import const

from .. import core

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    import digitalio
    import machine

    from .picture import Picture


class EnablePin:
    """An output of either runtime. Low resets the chip, but nothing relies on that alone."""

    def __init__(self, pin: "machine.Pin | digitalio.DigitalInOut", picture: "Picture") -> None:
        if not hasattr(pin, "value"):
            raise core.errors.no_pin(pin)
        self._pin = pin
        self._picture = picture
        self._high = False

    def drive(self, high: bool) -> None:
        """Set the level."""
        if callable(self._pin.value):
            self._pin.value(high)
        else:
            self._pin.value = high
        self._high = high

    def shut_down(self) -> None:
        """Turn the chip off over I2C, and then by the pin, whatever the bus does."""
        try:
            if not self._high:  # an earlier try failed, and the pin may not reach the chip
                self.drive(True)
                time.sleep(self._picture.WAIT)
            self._picture.wipe(True)
        finally:
            self.drive(False)

    def reset(self) -> None:
        """Reset the chip: in good order over I2C if it answers, and by the pin in any case."""
        self.drive(True)
        try:
            self._picture.probe()
            self._picture.wipe()
        except OSError:
            pass  # a chip that hangs may answer after the pulse
        finally:
            self.drive(False)
        time.sleep(0.002)
        self.drive(True)
