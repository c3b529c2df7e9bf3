"""CircuitPython's pins, each of which serves one object at a time."""

from .checks import AnyPin, Native
from .inert import Inert
from .roles import claim, unclaim


class Pin(AnyPin):
    """`microcontroller.Pin`."""

    def __init__(self, name: str) -> None:
        self._name = name

    def _lend(self, borrower: str, keyword: str) -> str:
        return self._name

    def __str__(self) -> str:
        return self._name

    def __repr__(self) -> str:
        return "board." + self._name

    def __eq__(self, other: object) -> bool:
        return str(other) == self._name

    def __hash__(self) -> int:
        return hash(self._name)


def name_of(pin: object) -> str:
    """Return the name of a `microcontroller.Pin`. A number is none."""
    if not isinstance(pin, (Pin, Inert)):
        raise TypeError("pin must be of type Pin, not %s" % type(pin).__name__)
    return str(pin)


class Device(Native):
    """Something that has pins to itself until `deinit()`, or the end of a `with` block."""

    _claimed: "tuple[str, ...]" = ()
    _is_open = True

    def __enter__(self) -> "Device":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def deinit(self) -> None:
        """Give it up."""
        if self._is_open:
            self._release()
        unclaim(self._claimed)
        self._claimed, self._is_open = (), False

    def _release(self) -> None:
        """Leave the pins as they were found."""

    def _claim(self, *pins: object, peripheral: "str | None" = None) -> None:
        names = [name_of(pin) for pin in pins if not isinstance(pin, Inert)]
        self._claimed = claim(names, peripheral)

    def _check_open(self) -> None:
        if not self._is_open:
            raise ValueError("Object has been deinitialized and can no longer be used")
