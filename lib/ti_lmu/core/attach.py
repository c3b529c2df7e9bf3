"""Attaching to a chip that is running already."""

from micropython import const

from .. import core

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Mapping

    from .fields import Part
    from .pin import EnablePin

UNKNOWN = const(0xFF)  # stands for the contents of a register that a read would change


def attach(chip: "Part", settings: "Mapping[str, object]", pin: "EnablePin | None") -> None:
    """Make the picture that of the chip, writing nothing."""
    picture = chip._picture
    picture.blank()
    core.settings.stage(chip, settings)  # a bad one fails here, before the pin is touched
    if pin:
        pin.drive(True)
    picture.probe()
    for register in core.table.registers(picture):
        unknown = register in core.facts.of_chip(picture).flags
        picture.wanted[register] = UNKNOWN if unknown else picture.read(register)
    picture.settle()
    picture.plain = False
    picture.found = bytes(picture.wanted)
    core.settings.stage(chip, settings)  # any that differ go out with the first change
    if picture.wanted == picture.found:
        picture.settle()
