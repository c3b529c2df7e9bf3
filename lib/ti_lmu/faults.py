"""Fault flags by name. Reading clears them on the chip, so the driver keeps them."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_INTERRUPT_ENABLE = const(0x0A)
_GLOBAL = const(0x80)


def keep(chip: "Any", register: int, value: int) -> None:
    """Keep the flags in a value that was just read from a register."""
    if hasattr(chip, "_FAULTS") and register in chip._FLAGS:
        chip._flags |= value << 8 * list(chip._FLAGS).index(register)


def hand_over(chip: "Any") -> "set[str]":
    """Return and forget the kept flags, the chip's present ones, and what a self-test found."""
    chip._read(chip._ENABLE)  # a chip that does not answer must not look healthy
    names = set(getattr(chip, "_findings", ()))
    if hasattr(chip, "_FAULTS"):
        chip._collect_flags()
        for bit, name in enumerate(chip._FAULTS.split()):
            if name != "-" and chip._flags >> bit & 1:
                names.add(name)
                chip._flags ^= 1 << bit
    chip._findings = ()
    return names


def enabled_interrupts(chip: "Any") -> "set[str]":
    """Return the faults that an LM3630A reports."""
    bits = chip._fetch(_INTERRUPT_ENABLE)
    names = enumerate(chip._FAULTS.split())
    return {name for bit, name in names if bits & _GLOBAL and bits >> bit & 1}


def enable_interrupts(chip: "Any", names: "Any") -> None:
    """Choose the faults that an LM3630A reports."""
    known = chip._FAULTS.split()
    if not isinstance(names, (tuple, list, set)) or any(name not in known for name in names):
        raise ValueError("interrupts must be a set of any of %r, not %r" % (known, names))
    bits = sum(1 << bit for bit, name in enumerate(known) if name in names)
    chip._stage(_INTERRUPT_ENABLE, 0xFF, bits and bits | _GLOBAL)
    chip._commit()
