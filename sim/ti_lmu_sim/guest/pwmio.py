"""CircuitPython's `pwmio`."""

from .checks import integer
from .claims import Device
from .cpu import CPU
from .pins import Pin
from .pwm import PWM, on_the_slice
from .roles import unclaim


class _Output(PWM):
    """CircuitPython refuses to upset another output of a Pico's slice."""

    _SLOWEST = 1

    def __init__(self, pin: Pin, frequency: int, duty: int, is_variable: bool) -> None:
        for other in on_the_slice(pin._key) if CPU.is_pico else ():
            if other._is_on_the_channel(pin._key) or getattr(other, "_is_variable", False):
                raise RuntimeError("Internal resource(s) in use" + _shared(other))
            if is_variable:
                raise ValueError("Invalid variable_frequency" + _shared(other))
            if frequency != other.freq():
                raise ValueError("Invalid frequency" + _shared(other))
        self._is_variable = is_variable
        super().__init__(pin, frequency, duty_u16=duty)

    def deinit(self) -> None:
        """Stop, and leave the slice running."""
        CPU.pwms.pop(self._pin._key, None)
        super().deinit()
        self._pin.init(Pin.IN)


def _shared(other: PWM) -> str:
    return ": this pin shares a PWM slice with " + other._pin.name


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
        try:
            self._pwm = _Output(Pin(str(pin), link=CPU), frequency, duty, variable_frequency)
        except (ValueError, RuntimeError):
            unclaim(self._claimed)
            raise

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
        if not self._pwm._is_variable:
            raise AttributeError("Invalid variable_frequency")
        self._pwm.freq(frequency)
