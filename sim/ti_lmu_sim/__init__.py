"""Virtual TI lighting chips on a mocked I2C bus, for testing firmware on a PC."""

from .bench import Bench
from .eye import Change
from .firmware import Run, run
from .readings import READINGS

__all__ = ["READINGS", "Bench", "Change", "Run", "run"]
