"""CircuitPython's `digitalio`."""

from .claims import Device
from .cpu import CPU
from .pins import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .link import Wires


class _Choice:
    """One of an enumeration's values, with `machine.Pin`'s number for it."""

    def __init__(self, name: str, code: int) -> None:
        self._name, self.code = name, code

    def __repr__(self) -> str:
        return "digitalio." + self._name


class Direction:
    """A pin's direction."""

    INPUT, OUTPUT = _Choice("Direction.INPUT", Pin.IN), _Choice("Direction.OUTPUT", Pin.OUT)


class Pull:
    """An input's resistor."""

    UP, DOWN = _Choice("Pull.UP", Pin.PULL_UP), _Choice("Pull.DOWN", Pin.PULL_DOWN)


class DriveMode:
    """How an output drives."""

    PUSH_PULL = _Choice("DriveMode.PUSH_PULL", Pin.OUT)
    OPEN_DRAIN = _Choice("DriveMode.OPEN_DRAIN", Pin.OPEN_DRAIN)


class DigitalInOut(Device):
    """`digitalio.DigitalInOut`."""

    def __init__(self, pin: object, *, link: "Wires" = CPU) -> None:
        if link is CPU:
            CPU.uses("CircuitPython")
            self._claim(pin)
        self._pin = Pin(str(pin), link=link)
        self._pull: _Choice | None = None
        self._level = False

    def __str__(self) -> str:
        return self._pin.name

    def _release(self) -> None:
        self.switch_to_input()

    def switch_to_input(self, pull: "_Choice | None" = None) -> None:
        """Become an input."""
        self._check_open()
        if pull not in (Pull.UP, Pull.DOWN, None):
            raise TypeError("pull must be of type Pull or None, not %s" % type(pull).__name__)
        self._pull = pull
        self._pin.init(Pin.IN, pull.code if pull else None)

    def switch_to_output(
        self, value: bool = False, drive_mode: _Choice = DriveMode.PUSH_PULL
    ) -> None:
        """Become an output."""
        self._check_open()
        self._level = bool(value)
        mode = Pin.OPEN_DRAIN if drive_mode is DriveMode.OPEN_DRAIN else Pin.OUT
        self._pin.init(mode, value=self._level)

    @property
    def direction(self) -> _Choice:
        """`Direction.INPUT` or `Direction.OUTPUT`."""
        self._check_open()
        return Direction.INPUT if self._pin.mode() == Pin.IN else Direction.OUTPUT

    @direction.setter
    def direction(self, direction: _Choice) -> None:
        if direction is Direction.INPUT:
            self.switch_to_input()
        elif direction is Direction.OUTPUT:
            self.switch_to_output()
        else:
            raise ValueError("Invalid direction")

    @property
    def drive_mode(self) -> _Choice:
        """An output's `DriveMode`."""
        self._need(Direction.OUTPUT, "Drive mode not used when direction is input.")
        return DriveMode.PUSH_PULL if self._pin.mode() == Pin.OUT else DriveMode.OPEN_DRAIN

    @drive_mode.setter
    def drive_mode(self, drive_mode: _Choice) -> None:
        self._need(Direction.OUTPUT, "Drive mode not used when direction is input.")
        self.switch_to_output(self._level, drive_mode)

    @property
    def pull(self) -> "_Choice | None":
        """An input's `Pull.UP`, `Pull.DOWN` or None."""
        self._need(Direction.INPUT, "Pull not used when direction is output.")
        return self._pull

    @pull.setter
    def pull(self, pull: "_Choice | None") -> None:
        self._need(Direction.INPUT, "Pull not used when direction is output.")
        self.switch_to_input(pull)

    @property
    def value(self) -> bool:
        """The pin's level."""
        self._check_open()
        return bool(self._pin.value())

    @value.setter
    def value(self, level: bool) -> None:
        self._need(Direction.OUTPUT, "Cannot set value when direction is input.")
        self._level = bool(level)
        self._pin.value(self._level)

    def _need(self, direction: _Choice, complaint: str) -> None:
        if self.direction is not direction:
            raise AttributeError(complaint)
