"""CircuitPython's `pwmio`."""

from .checks import integer
from .claims import Device
from .cpu import CPU
from .pins import PWM, Pin


class PWMOut(Device):
    """`pwmio.PWMOut`."""

    def __init__(
        self,
        pin: object,
        *,
        duty_cycle: int = 0,
        frequency: int = 500,
        variable_frequency: bool = False,
    ) -> None:
        CPU.uses("CircuitPython")
        duty, frequency = integer(duty_cycle) & 0xFFFF, integer(frequency)
        self._claim(pin)
        self._pwm = PWM(Pin(str(pin), link=CPU), freq=frequency, duty_u16=duty)
        self._is_variable = variable_frequency

    def _release(self) -> None:
        self._pwm.deinit()

    @property
    def duty_cycle(self) -> int:
        """0 to 65535."""
        self._check_open()
        return self._pwm.duty_u16()

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        self._check_open()
        if not 0 <= integer(duty) <= 0xFFFF:
            raise ValueError("duty_cycle must be 0-65535")
        self._pwm.duty_u16(duty)

    @property
    def frequency(self) -> int:
        """In Hz. Only an output that was made with `variable_frequency` takes a new one."""
        self._check_open()
        return self._pwm.freq()

    @frequency.setter
    def frequency(self, frequency: int) -> None:
        self._check_open()
        if not self._is_variable:
            raise AttributeError("Invalid variable_frequency")
        self._pwm.freq(frequency)
