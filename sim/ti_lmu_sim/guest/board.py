"""CircuitPython's `board`. Every name in capitals is a pin, unless the board is a Pico."""

from . import busio, pico
from .claims import Pin
from .cpu import CPU
from .inert import Inert

board_id = "ti_lmu_sim"
__all__ = ["I2C", "STEMMA_I2C"]  # and the usual pins, for `from board import *`
__all__ += "SCL SDA SCK MOSI MISO RX TX LED NEOPIXEL BUTTON".split()  # noqa: SIM905
__all__ += [prefix + str(number) for prefix in ("A", "D", "GP", "IO") for number in range(49)]


class _OwnBus(busio.I2C):
    """A bus that the board makes once, and makes again only after `deinit()`."""

    def __init__(self, name: str, scl: str, sda: str) -> None:
        self._name = name
        super().__init__(Pin(scl), Pin(sda))
        CPU.buses[name] = self

    def _text(self, pins: "tuple[object, ...]", options: "dict[str, int]") -> str:
        return "board.%s()" % self._name

    def _release(self) -> None:
        super()._release()
        CPU.buses.pop(self._name, None)


def I2C() -> busio.I2C:  # noqa: N802
    """Return the board's default bus."""
    return CPU.buses.get("I2C") or _OwnBus("I2C", "SCL", "SDA")


def STEMMA_I2C() -> busio.I2C:  # noqa: N802
    """Return the bus of the board's connector."""
    scl, sda = ("GP5", "GP4") if CPU.is_pico else ("STEMMA_SCL", "STEMMA_SDA")
    return CPU.buses.get("STEMMA_I2C") or _OwnBus("STEMMA_I2C", scl, sda)


def __getattr__(name: str) -> "Pin | Inert":
    if not "A" <= name[0] <= "Z":
        raise AttributeError(name)
    CPU.uses("CircuitPython")
    return Inert("board." + name) if name in ("SPI", "UART", "DISPLAY") else Pin(name)


def of_a_pico() -> "dict[str, object]":
    """Return all that a Pico's `board` has."""
    members: dict[str, object] = {"board_id": "raspberry_pi_pico", "STEMMA_I2C": STEMMA_I2C}
    members.update({name: Pin(name) for name in pico.CIRCUITPYTHON if name not in pico.PROCESSOR})
    return members
