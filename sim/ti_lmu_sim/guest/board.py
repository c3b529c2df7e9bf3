"""CircuitPython's `board`. Every name in capitals is a pin."""

from . import busio
from .cpu import CPU
from .inert import Inert

board_id = "ti_lmu_sim"
_buses: "dict[str, busio.I2C]" = {}
__all__ = ["I2C", "STEMMA_I2C"]  # and the usual pins, for `from board import *`
__all__ += "SCL SDA SCK MOSI MISO RX TX LED NEOPIXEL BUTTON".split()  # noqa: SIM905
__all__ += [prefix + str(number) for prefix in ("A", "D", "GP", "IO") for number in range(49)]


class Pin:
    """`microcontroller.Pin`."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __str__(self) -> str:
        return self._name

    def __repr__(self) -> str:
        return "board." + self._name

    def __eq__(self, other: object) -> bool:
        return str(other) == self._name

    def __hash__(self) -> int:
        return hash(self._name)


def _bus(name: str) -> busio.I2C:
    CPU.uses("CircuitPython")
    if "bus board.%s()" % name not in CPU.used:
        CPU.uses("bus board.%s()" % name)
        _buses[name] = busio.I2C()
    return _buses[name]


def I2C() -> busio.I2C:  # noqa: N802
    """Return the board's default bus."""
    return _bus("I2C")


def STEMMA_I2C() -> busio.I2C:  # noqa: N802
    """Return the bus of the board's connector."""
    return _bus("STEMMA_I2C")


def __getattr__(name: str) -> "Pin | Inert":
    if not "A" <= name[0] <= "Z":
        raise AttributeError(name)
    CPU.uses("CircuitPython")
    return Inert("board." + name) if name in ("SPI", "UART", "DISPLAY") else Pin(name)
