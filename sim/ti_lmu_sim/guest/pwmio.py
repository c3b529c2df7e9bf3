"""CircuitPython's `pwmio`."""

from .circuitpython import Device
from .pins import PWM, Pin


class PWMOut(Device):
    """`pwmio.PWMOut`."""

    def __init__(
        self, pin: object, *, duty_cycle: int = 0, frequency: int = 500, **_: bool
    ) -> None:
        self._pwm = PWM(Pin(str(pin)), freq=frequency, duty_u16=duty_cycle)
        self.frequency = frequency

    def deinit(self) -> None:
        """Stop, low."""
        self._pwm.deinit()

    @property
    def duty_cycle(self) -> int:
        """0 to 65535."""
        return self._pwm.duty_u16()

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        self._pwm.freq(self.frequency)
        self._pwm.duty_u16(duty)
