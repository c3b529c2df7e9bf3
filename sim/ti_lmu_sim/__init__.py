"""Virtual TI lighting chips on a mocked I2C bus, for testing firmware on a PC."""

from .bench import Bench
from .firmware import Run, run

__all__ = ["Bench", "Run", "run"]
