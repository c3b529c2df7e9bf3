"""CircuitPython's `digitalio`."""

from .link import PIPE
from .machine import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Direction:
    """A pin's direction."""

    INPUT, OUTPUT = Pin.IN, Pin.OUT


class Pull:
    """An input's resistor."""

    UP, DOWN = Pin.PULL_UP, Pin.PULL_DOWN


class DriveMode:
    """How an output drives."""

    PUSH_PULL, OPEN_DRAIN = Pin.OUT, Pin.OPEN_DRAIN


class DigitalInOut:
    """`digitalio.DigitalInOut`."""

    def __init__(self, pin: str, *, link: "Any" = PIPE) -> None:
        self._pin = Pin(pin, link=link)
        self.pull: int | None = None

    def __enter__(self) -> "DigitalInOut":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def deinit(self) -> None:
        """Let go of the pin."""
        self.switch_to_input()

    def switch_to_input(self, pull: "int | None" = None) -> None:
        """Become an input."""
        self.pull = pull
        self._pin.init(Pin.IN)

    def switch_to_output(self, value: bool = False, drive_mode: int = Pin.OUT) -> None:
        """Become an output."""
        self._pin.init(drive_mode, value=value)

    @property
    def direction(self) -> int:
        """`Direction.INPUT` or `Direction.OUTPUT`."""
        return min(self._pin._mode, Direction.OUTPUT)

    @direction.setter
    def direction(self, direction: int) -> None:
        self._pin.init(direction, value=False)

    @property
    def value(self) -> bool:
        """The pin's level."""
        self._pin.init(pull=self.pull)
        return bool(self._pin.value())

    @value.setter
    def value(self, level: bool) -> None:
        if self.direction == Direction.INPUT:
            raise AttributeError("Cannot set value when direction is input.")
        self._pin.value(level)
