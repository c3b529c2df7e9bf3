"""A chip's register map, indexed for the simulator."""

import re

from ti_lmu.registers import Bits, RegisterMap

_LEVEL = re.compile(r"(control_._|bled_|bl_)?(brightness|brt)(_\w+)?")


class Layout:
    """The fields of a `ti_lmu.registers` map by name, and their masks by address."""

    def __init__(self, registers: type[RegisterMap]) -> None:
        self.fields: dict[str, Bits] = dict(registers.fields())
        self.by_address: dict[int, dict[str, Bits]] = {}
        self.defined = bytearray(256)
        self.writable = bytearray(256)
        # Each field's address, mask and lowest bit, for reading it quickly
        self.places = {n: (f.address, f.bit_mask, f.lowest_bit) for n, f in self.fields.items()}
        self.levels = sorted({f.address for n, f in self.fields.items() if _LEVEL.fullmatch(n)})
        for name, field in self.fields.items():
            self.by_address.setdefault(field.address, {})[name] = field
            self.defined[field.address] |= field.bit_mask
            self.writable[field.address] |= field.bit_mask if field.writable else 0

    def changed(self, register: int, old: int, new: int) -> list[str]:
        """Return the names of the fields in which two values of a register differ."""
        fields = self.by_address.get(register, {})
        return [name for name, field in fields.items() if (old ^ new) & field.bit_mask]

    def describe(self, register: int, value: int) -> str:
        """Return a register's value as field codes, leaving out single bits that are clear."""
        fields = self.by_address.get(register, {})
        shown = [
            f"{name}={field.extract(value)}"
            for name, field in fields.items()
            if field.extract(value) or field.bit_mask >> field.lowest_bit > 1 or len(fields) == 1
        ]
        return " ".join(shown) or ("all clear" if fields else "not a register")
