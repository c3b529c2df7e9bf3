"""What a baked file does, step by step."""

from dataclasses import dataclass


class CannotBakeError(Exception):
    """A program does something that a baked file would lose. The message says what."""


class OtherAddressError(CannotBakeError):
    """The program looks for its chip at another of the chip's addresses."""

    def __init__(self, address: int) -> None:
        super().__init__(f"it uses address 0x{address:02X}, where --chip has put no chip")
        self.address = address


@dataclass(frozen=True)
class Step:
    """One thing to do. `origin` is the line of the source that asked for it."""

    origin: str


@dataclass(frozen=True)
class Write(Step):
    """Give a register a value."""

    address: int
    register: int
    value: int


@dataclass(frozen=True)
class Read(Step):
    """Read a register for the side effect: that clears flags, or releases INT."""

    address: int
    register: int


@dataclass(frozen=True)
class Drive(Step):
    """Set an output of the board that leads to a chip."""

    pin: str
    level: bool


@dataclass(frozen=True)
class Wait(Step):
    """Sleep."""

    seconds: float


@dataclass(frozen=True)
class Say(Step):
    """Print."""

    text: str
