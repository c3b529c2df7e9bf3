"""Fault flags by name. Reading clears them on the chip, so the driver keeps them."""

from micropython import const

from .. import core
from .facts import of_chip

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable

    from .picture import Picture


def keep(picture: "Picture", register: int, value: int) -> None:
    """Keep the flags in a value that was just read from a register."""
    facts = of_chip(picture)
    if facts.faults and register in facts.flags:
        picture.flags |= value << 8 * facts.flags.index(register)


def hand_over(picture: "Picture") -> "set[str]":
    """Return and forget the kept flags, the chip's present ones, and what a self-test found."""
    picture.read(picture.ENABLE)  # a chip that does not answer must not look healthy
    of_chip(picture).collect_flags(picture)
    names = names_in(picture, picture.flags)
    picture.flags ^= bits_for(picture, names)
    names.update(getattr(picture, "findings", ()))
    picture.findings = ()
    return names


def names_in(picture: "Picture", bits: int) -> "set[str]":
    """Return the names of the faults among some flags."""
    known = enumerate(of_chip(picture).faults.split())
    return {name for bit, name in known if name != "-" and bits >> bit & 1}


def bits_for(picture: "Picture", names: "Iterable[str]") -> int:
    """Return the flags for some names of faults."""
    known = of_chip(picture).faults.split()
    if not isinstance(names, (tuple, list, set)) or any(name not in known for name in names):
        raise core.errors.must_be("interrupts", "a set of any of %r" % known, names)
    return sum([1 << bit for bit, name in enumerate(known) if name in names])
