"""Reading a `Field`, and checking a value for it."""

from micropython import const

from .fields import Field, Scale
from .units import choose, converter, to_code

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def place(field: "Field", bank: int) -> "tuple[int, int]":
    """Return a field's register and mask for a bank."""
    register, mask = field.spec[1:3]
    return (
        register if isinstance(register, int) else register[bank],
        mask if isinstance(mask, int) else mask[bank],
    )


def sharers(field: "Field", part: "Any") -> int:
    """Return the enable bits of all banks that have a field in common with `part`."""
    mine = place(field, part._bank)
    return sum(bit for bank, bit in enumerate(part._BITS) if place(field, bank) == mine)


def decode(field: "Field", part: "Any", read: "Callable[[int], int] | None" = None) -> "Any":
    """Return a field's value in the register that `read` gives; by default, in the picture."""
    register, mask = place(field, part._bank)
    code = ((read(register) if read else part._chip._wanted[register]) & mask) // (mask & -mask)
    values = field.spec[3]
    return converter(values)(code) if isinstance(values, Scale) else values[code]


def encode(
    field: "Field", part: "Any", value: "Any", name: str = ""
) -> "tuple[int, int, int, int]":
    """Check a value for a field, change nothing, and return the arguments for `Chip._stage`."""
    register, mask = place(field, part._bank)
    lowest = mask & -mask
    name = name or field.spec[0]
    values = field.spec[3]
    if isinstance(values, Scale):
        bits = to_code(name, value, values, mask // lowest) * lowest
    else:
        bits = choose(name, value, values) * lowest
    static = sharers(field, part) if field.spec[4:] else 0
    chip = part._chip
    if field in getattr(part, "_FADES", ()) and chip._wanted[register] & mask != bits:
        running = static & ~part._bit & chip._wanted[chip._ENABLE] & ~chip._steady_banks()
        if running:
            raise ValueError(
                "%s conflicts with a running pattern: LVLED%s share one rise and one fall time"
                % (name, "1-3" if part._bank < 3 else "4-6")
            )
    return register, mask, bits, static


def apply(part: "Any", settings: "Any") -> None:
    """Assign (name, value) pairs to a part, refusing names that are not its settings."""
    for name, value in sorted(settings):  # MicroPython does not keep the order of keywords
        if name[0] == "_" or not isinstance(getattr(type(part), name, None), (Field, property)):
            raise TypeError("%s has no setting %r" % (type(part).__name__, name))
        setattr(part, name, value)
