"""A register's value in words, for the comments of a baked file."""

import importlib
import itertools
import pkgutil
from collections.abc import Iterator, Sequence
from functools import cache

import ti_lmu
from ti_lmu.core import Field, Scale
from ti_lmu.core.settings import value_of

from ..chips.banked import pattern_seconds
from ..chips.base import VirtualChip

_PARTS = {"lm3533": "sensor", "lm3632a": "bias"}  # modules that are not named after their chip
_PATTERN_TIMES = "_delay_time", "_high_time", "_low_time"


def meaning(chip: VirtualChip, register: int, value: int) -> str:
    """Return each field's code by its name in the datasheet, and where it is known, its value."""
    fields = chip.LAYOUT.by_address[register]
    words = []
    for name, field in fields.items():
        code = field.extract(value)
        setting = _settings(chip.NAME.lower()).get((register, field.bit_mask))
        if name.endswith(_PATTERN_TIMES):
            words.append(f"{name}={code} ({pattern_seconds(code):.3g} s)")
        elif setting and (text := _value(setting, code)):
            words.append(f"{name}={code} ({text})")
        elif code or len(fields) <= 2:
            words.append(f"{name}={code}")
    names = list(fields)
    return ", ".join(words) or f"all 0, from {names[0]} to {names[-1]}"


def _value(setting: "Field[object]", code: int) -> str:
    values = setting.values
    if isinstance(values, Scale):
        return f"{value_of(values, code):.3g} {values.unit}" if values.unit else ""
    if code >= len(values) or isinstance(values[code], bool):
        return ""
    return str(values[code]) if isinstance(values[code], str) else f"{setting.name}={values[code]}"


@cache
def _settings(chip: str) -> "dict[tuple[int, int], Field[object]]":
    """Return the drivers' settings for a chip, by register and mask."""
    found = {}
    for field in _fields(chip):
        for place in zip(_each(field.register), _each(field.mask), strict=False):
            found[place] = field
            if isinstance(field.register, int) and isinstance(field.mask, int):
                break
    return found


def _each(values: int | Sequence[int]) -> Iterator[int]:
    return itertools.repeat(values) if isinstance(values, int) else iter(values)


def _fields(chip: str) -> "Iterator[Field[object]]":
    for module in pkgutil.iter_modules(ti_lmu.__path__):
        if module.name.startswith(chip) or module.name == _PARTS.get(chip):
            members = vars(importlib.import_module(f"ti_lmu.{module.name}")).values()
            for kind in filter(lambda each: isinstance(each, type), members):
                yield from (each for each in vars(kind).values() if isinstance(each, Field))
