"""CircuitPython's `digitalio`."""

from .circuitpython import Device
from .cpu import CPU
from .pins import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .link import Wires


class Direction:
    """A pin's direction."""

    INPUT, OUTPUT = Pin.IN, Pin.OUT


class Pull:
    """An input's resistor."""

    UP, DOWN = Pin.PULL_UP, Pin.PULL_DOWN


class DriveMode:
    """How an output drives."""

    PUSH_PULL, OPEN_DRAIN = Pin.OUT, Pin.OPEN_DRAIN


class DigitalInOut(Device):
    """`digitalio.DigitalInOut`."""

    def __init__(self, pin: object, *, link: "Wires" = CPU) -> None:
        self._pin = Pin(str(pin), link=link)
        self._pull: int | None = None

    def __str__(self) -> str:
        return self._pin.name

    def deinit(self) -> None:
        """Let go of the pin."""
        self.switch_to_input()

    def switch_to_input(self, pull: "int | None" = None) -> None:
        """Become an input."""
        self._pull = pull
        self._pin.init(Pin.IN, pull)

    def switch_to_output(self, value: bool = False, drive_mode: int = Pin.OUT) -> None:
        """Become an output."""
        self._pin.init(drive_mode, value=value)

    @property
    def direction(self) -> int:
        """`Direction.INPUT` or `Direction.OUTPUT`."""
        return min(self._pin.mode(), Direction.OUTPUT)

    @direction.setter
    def direction(self, direction: int) -> None:
        self._pin.init(direction, value=False)

    @property
    def pull(self) -> "int | None":
        """`Pull.UP`, `Pull.DOWN` or None."""
        return self._pull

    @pull.setter
    def pull(self, pull: "int | None") -> None:
        self.switch_to_input(pull)

    @property
    def value(self) -> bool:
        """The pin's level."""
        return bool(self._pin.value())

    @value.setter
    def value(self, level: bool) -> None:
        if self.direction == Direction.INPUT:
            raise AttributeError("Cannot set value when direction is input.")
        self._pin.value(level)
