"""CircuitPython's `board`. Every name in capitals is a pin."""

from . import busio

board_id = "ti_lmu_sim"
_bus = busio.I2C()


def I2C() -> busio.I2C:  # noqa: N802
    """Return the board's default bus."""
    return _bus


STEMMA_I2C = I2C


def __getattr__(name: str) -> str:
    if not "A" <= name[0] <= "Z":
        raise AttributeError(name)
    return name
